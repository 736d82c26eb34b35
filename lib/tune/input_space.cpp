#include "tune/input_space.hpp"

#include <cmath>
#include <random>

#include "core/ranges.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "language/webgl_rules.hpp"
#include "scene/channel_patterns.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/shader_code.hpp"
#include "tune/views.hpp"

namespace shadelab {
namespace {

constexpr double kSpanSeconds = 300;
/// A larger number beside the time is more likely a scale or a hash than a moment.
constexpr double kLatestThreshold = 3600;
constexpr std::size_t kSpreadSituations = 48;
constexpr std::size_t kMostDirectedValues = 24;
constexpr int kImageSets = 4;

/// By a uniform's name, the constants that values made from it are compared with. The time's is "time".
using Thresholds = std::map<std::string, std::set<double>, std::less<>>;

bool comparesOperands(const glsl::Node& node) {
    static const glsl::Names functions = glsl::wordsIn("step smoothstep mod min max clamp");
    return (node.kind == glsl::Node::Kind::Call && functions.contains(node.text)) ||
           (node.kind == glsl::Node::Kind::Binary &&
            (node.type.base == glsl::Type::Base::Bool || node.text == "-"));
}

void addThresholds(const glsl::Dataflow& code, const glsl::Node& comparison, Thresholds& thresholds) {
    std::vector<double> constants;
    std::vector<const glsl::Node*> operands;
    for (const glsl::Node* operand : comparison.children) {
        if (operand->scalarValue()) {
            constants.push_back(*operand->scalarValue());
        } else if ((code.dependenciesOf(*operand) & (glsl::kOnX | glsl::kOnY | glsl::kOnVarying)) == 0) {
            operands.push_back(operand);
        }
    }
    code.trace(operands, glsl::Dataflow::Toward::Inputs, false, [&](const glsl::Value& value) {
        const auto* variable = std::get_if<const glsl::Variable*>(&value.place);
        if (variable != nullptr && (*variable)->storage == glsl::Variable::Storage::Uniform) {
            const std::optional<Meaning> meaning = meaningOfUniform((*variable)->name);
            const bool isFrame = meaning == Meaning::FrameNumber;
            std::set<double>& found =
                thresholds[std::string(isFrame || meaning == Meaning::Time ? kTimeRange : (*variable)->name)];
            for (const double constant : constants) {
                found.insert(isFrame ? constant / kShaderFramesPerSecond : constant);
            }
        }
        return !constants.empty();
    });
}

/// Just past each threshold in the range, and midway to the next.
std::vector<double> valuesAround(const std::set<double>& thresholds, const ValueRange& range) {
    std::vector<double> values;
    for (auto next = thresholds.lower_bound(range.low); next != thresholds.end() && *next <= range.high;
         ++next) {
        values.push_back(std::min(*next + std::max(0.01 * std::abs(*next), 0.01), range.high));
        values.push_back(
            (*next +
             (std::next(next) != thresholds.end() ? std::min(*std::next(next), range.high) : range.high)) /
            2);
    }
    // The first are the small factors that any code has.
    values.erase(values.begin(),
                 values.end() - static_cast<std::ptrdiff_t>(std::min(values.size(), kMostDirectedValues)));
    return values;
}

/// From 0 to 1, and wide enough for the values that it is given and compared with.
ValueRange sensibleRange(const Parameter& parameter, std::vector<float> known,
                         const std::set<double>& thresholds) {
    ValueRange range{0, parameter.type == Parameter::Type::Int ? 4.0 : 1.0};
    const bool isColor = parameter.type == Parameter::Type::Color || known.size() == 3;
    known.insert(known.end(), thresholds.begin(), thresholds.end());
    for (const double value : known) {
        const double beyond = isColor && value <= 1 ? value : 2 * value;
        range = {std::min(range.low, beyond), std::max(range.high, beyond)};
    }
    return parameter.type == Parameter::Type::Bool ? ValueRange{0, 1} : range;
}

/// As Shadertoy has the keys: all of them down in the first set, and half of them in the others.
Channel keyboardOf(Channel channel, int set) {
    Image image(channel.image->size);
    std::mt19937 random(set);
    for (Rgba8& key : image.pixels) {
        key.r = set == 1 || random() % 2 == 0 ? 255 : 0;
    }
    channel.image = std::make_shared<const Image>(std::move(image));
    return channel;
}

class InputExplorer {
public:
    InputExplorer(const Scene& scene, const UserCode& code, const VariedInputs& inputs,
                  const TuneOptions& options)
        : scene_(scene), code_(code), options_(options), inputs_(inputs) {
        for (const CodeUnit& unit : code.units) {
            for (const glsl::Node* node : unit.dataflow->nodes()) {
                if (comparesOperands(*node)) {
                    addThresholds(*unit.dataflow, *node, thresholds_);
                }
            }
        }
    }

    InputSpace explore() && {
        const bool mayJump = !feedsBack(code_.technique(), scene_);
        const bool isPreset = !inputs_.gameFrames.empty();
        isPreset ? addGames(mayJump) : mayJump ? addMoments() : addLongRuns();
        if (!options_.fixedInputs) {
            varyMouse();
            for (std::size_t index = 0; index < space_.situations.size(); index += 2) {
                space_.situations[index].frame.shader.fillsLights = true;
            }
            for (const Parameter& parameter : inputs_.parameters) {
                varyUniform(parameter);
            }
            // Another image would start the buffers afresh.
            if (mayJump && !isPreset) {
                varyChannels();
            }
        }
        return std::move(space_);
    }

private:
    // The generator's sequence is the same in every library, which that of a distribution is not.
    double randomShare() { return static_cast<double>(random_() % 10000) / 9999; }

    void addMoments() {
        const std::set<double>& thresholds = thresholds_[kTimeRange];
        const auto last = thresholds.upper_bound(kLatestThreshold);
        const double start = options_.startSeconds;
        ValueRange span{
            start, std::max(start + kSpanSeconds, last == thresholds.begin() ? 0 : 1.1 * *std::prev(last))};
        span = options_.ranges.contains(kTimeRange) ? options_.ranges.at(kTimeRange) : span;
        std::vector<double> times = valuesAround(thresholds, span);
        for (std::size_t index = 0; index < kSpreadSituations; ++index) {
            const double share = (static_cast<double>(index) + randomShare()) / kSpreadSituations;
            times.push_back(std::lerp(span.low, span.high, share));
        }
        for (const double seconds : times) {
            addSituation(seconds, space_.situations.size() % 3);
        }
    }

    /// Buffers that feed back must run through every frame, so these go forward in two shapes.
    void addLongRuns() {
        constexpr double kRunSeconds = 10;
        const double end = options_.ranges.contains(kTimeRange) ? options_.ranges.at(kTimeRange).high
                                                                : options_.startSeconds + kRunSeconds;
        for (const double share : {0.025, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0}) {
            addSituation(share * end, 0);
            addSituation(share * end, 1);
        }
    }

    /// Each frame that the search does not see is shown at a whole scale and at an uneven one.
    void addGames(bool mayJump) {
        const Size screen = options_.settings.size;
        const Size game = inputs_.unseenGameFrames.front().image->size;
        const int whole = std::max(screen.height / game.height, 2);
        const std::array scales = {whole + 0.0, whole - 0.35, whole + 1.0, whole + 0.5};
        for (std::size_t index = 0; index < 2 * inputs_.unseenGameFrames.size(); ++index) {
            const double scale = scales[index % scales.size()];
            const double seconds = options_.startSeconds + randomShare() * (mayJump ? kSpanSeconds : 0.25);
            Situation& situation = space_.situations.emplace_back(Situation{
                .frame = frameAt(scene_, seconds),
                .size = {static_cast<int>(scale * game.width), static_cast<int>(scale * game.height)},
                .isAlwaysJudged = index < 2});
            situation.frame.shader.channels[kGameChannel] = inputs_.unseenGameFrames[index / 2];
        }
        std::vector<std::string> names = mapped(inputs_.gameFrames, &Channel::source);
        std::ranges::transform(inputs_.unseenGameFrames, std::back_inserter(names), &Channel::source);
        space_.varied.channels.emplace_back("input", std::vector(names.begin() + 1, names.end()));
    }

    /// The shapes are the picture's own, portrait and wide.
    void addSituation(double seconds, std::size_t shape) {
        const Size size = options_.settings.size;
        const int side = std::min(size.width, size.height);
        const std::array sizes = {size, Size{side, side * 16 / 9}, Size{side * 21 / 9, side}};
        space_.situations.push_back(
            {swungFrame(scene_, seconds, static_cast<int>(space_.situations.size())), sizes[shape]});
    }

    void varyMouse() {
        for (std::size_t index = 1; inputs_.mouseArea && index < space_.situations.size(); index += 2) {
            Situation& situation = space_.situations[index];
            ShaderNode& node = situation.frame.shader;
            node.mouse.x = std::round(static_cast<float>(randomShare() * situation.size.width));
            node.mouse.y = std::round(static_cast<float>(randomShare() * situation.size.height));
            node.click = index % 4 == 1 ? std::nullopt : std::optional(-node.mouse);
        }
        space_.varied.mouse = inputs_.mouseArea.has_value();
    }

    [[nodiscard]] std::vector<float> valueNow(const Parameter& parameter) const {
        const Technique& technique = code_.technique();
        const auto& ofScene = space_.situations.front().frame.shader.uniforms;
        return technique.settings.contains(parameter.name)
                   ? parseArgument(parameter, technique.settings.at(parameter.name).text)
               : technique.arguments.contains(prefixedName(parameter.name))
                   ? technique.arguments.at(prefixedName(parameter.name))
               : ofScene.contains(parameter.name) ? ofScene.at(parameter.name)
                                                  : parameter.initial;
    }

    void varyUniform(const Parameter& parameter) {
        const std::set<double>& thresholds = thresholds_[parameter.name];
        const ValueRange range = parameter.hasRange
                                     ? ValueRange{parameter.min, parameter.max}
                                     : sensibleRange(parameter, valueNow(parameter), thresholds);
        std::vector<double> directed = valuesAround(thresholds, range);
        directed.insert(directed.end(), {range.low, range.high});
        for (Situation& situation : space_.situations) {
            // A quarter keep the user's value, so that the other inputs are also varied alone.
            const auto way = random_() % 4;
            for (std::size_t index = 0; way > 0 && index < parameter.initial.size(); ++index) {
                const double value = way == 1 ? directed[random_() % directed.size()]
                                              : std::lerp(range.low, range.high, randomShare());
                situation.uniforms[parameter.name].push_back(
                    parameter.nearestValue(static_cast<float>(value)));
            }
        }
        space_.varied.uniforms.emplace_back(parameter.name, range);
    }

    /// The samplers of 2D images, with what the scene or the effect gives them.
    [[nodiscard]] std::map<std::string, std::optional<Channel>> imageInputs() const {
        std::map<std::string, std::optional<Channel>> inputs;
        const Effect& effect = *code_.shader();
        const auto keyOf = [](const std::string& name) {
            return channelNumberOf(name) < 0 ? name : std::to_string(channelNumberOf(name));
        };
        const ShaderNode& node = space_.situations.front().frame.shader;
        const WarningCapture givenWhenDrawn;
        glsl::Names ofScene;
        for (const ShaderCode& code : readShaderParts(node, code_.technique())) {
            for (const PassCode& pass : code.passes) {
                for (const auto& [variable, channel] : pass.samplers) {
                    const std::string key = keyOf(glsl::nameAsWritten(variable.name));
                    if (channel.kind == Channel::Kind::Scene) {
                        ofScene.insert(key);
                    } else if (channel.kind == Channel::Kind::Image && !code.part.effect.listsAllInputs) {
                        inputs[key];
                    }
                }
            }
        }
        for (const EffectPass& pass : effect.passes) {
            for (const auto& [name, channel] : pass.inputs) {
                if (isKeyboard(channel)) {
                    inputs[keyOf(name)] = channel;
                }
            }
        }
        for (const auto& [name, channel] : node.channels) {
            inputs[keyOf(name)] = channel;
        }
        // What the scene gives a sampler changes with the view.
        std::erase_if(inputs, [&](const auto& input) {
            return input.second ? input.second->kind != Channel::Kind::Image : ofScene.contains(input.first);
        });
        return inputs;
    }

    static bool isKeyboard(const std::optional<Channel>& channel) {
        return channel && channel->source == "builtin:keyboard";
    }

    void varyChannels() {
        if (code_.shader() == nullptr) {
            return;
        }
        for (const auto& [name, given] : imageInputs()) {
            constexpr std::array kUnlikeImages = {"noise", "tiles", "decal"};
            for (int set = 1; set < kImageSets; ++set) {
                const Channel channel =
                    isKeyboard(given) ? keyboardOf(*given, set) : builtInChannel(kUnlikeImages[set - 1]);
                for (auto index = static_cast<std::size_t>(set); index < space_.situations.size();
                     index += kImageSets) {
                    Channels& channels = space_.situations[index].frame.shader.channels;
                    std::erase_if(channels, [key = name](const auto& item) {
                        return std::to_string(channelNumberOf(item.first)) == key;
                    });
                    channels[name] = channel;
                    space_.situations[index].images = set;
                }
            }
            space_.varied.channels.emplace_back(
                name, isKeyboard(given)
                          ? std::vector<std::string>{"keys"}
                          : std::vector<std::string>(kUnlikeImages.begin(), kUnlikeImages.end()));
        }
    }

    const Scene& scene_;
    const UserCode& code_;
    const TuneOptions& options_;
    const VariedInputs& inputs_;
    Thresholds thresholds_;
    std::mt19937 random_{1};
    InputSpace space_;
};

}  // namespace

InputSpace exploreInputs(const Scene& scene, const UserCode& code, const VariedInputs& inputs,
                         const TuneOptions& options) {
    return InputExplorer(scene, code, inputs, options).explore();
}

}  // namespace shadelab
