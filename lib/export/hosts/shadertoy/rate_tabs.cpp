// A pass at rate=half or quarter becomes two: one shades a lattice into a corner of a buffer, and one scales
// it up. At rate=adaptive it becomes four:
//   lattice  shades every step-th pixel;
//   levels   measures how rough each block is, and interpolates the lattice;
//   samples  shades one, two or all of each 2x2 pixels, as the block's level says;
//   resolve  fills in the rest.
// With a buffer less, exact derivatives or refine-by=cells, `refine` takes the place of the last two and
// shades rough blocks whole. There is only one round of refining, where the lab has several, because a
// software renderer runs all of a tab's code once for each of its pixels, needed or not, and saves only the
// repeats of loops. Every tab writes every texel in every frame, so nothing is left over from another size or
// time.
#include "export/hosts/shadertoy/rate_tabs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "effect/inputs.hpp"
#include "language/dead_code.hpp"
#include "language/preprocessor.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kTabPrefix = "tuned_";
constexpr int kWidestTabStep = 16;

bool hasAnyOf(const glsl::Names& words, std::initializer_list<std::string_view> wanted) {
    return std::ranges::any_of(wanted, [&](std::string_view word) { return words.contains(word); });
}

glsl::Names macrosDefinedIn(std::string_view text) {
    glsl::Names macros;
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    for (std::size_t at = 1; at + 1 < tokens.size(); ++at) {
        if (tokens[at - 1].text == "#" && tokens[at].text == "define") {
            macros.emplace(tokens[at + 1].text);
        }
    }
    return macros;
}

std::string whatMainImageNeeds(std::string text) {
    glsl::LiveCode code(
        std::move(text), {"mainImage"},
        "uniform vec3 iResolution; uniform sampler2D LATTICE, LEVELS, SAMPLES; const int STEP = 4;"
        "const float THRESHOLD = 0.1; vec4 tuned_call(vec2 pixel, float apart);");
    code.keepOnly({"mainImage"});
    return code.text();
}

/// One of the user's passes, and what its code needs.
struct UsersTab {
    UsersTab(const Effect& effect, std::size_t place)
        : index(place),
          pass(effect.passes[place]),
          isBuffer(place + 1 < effect.passes.size()),
          words(glsl::wordsIn(effect.common.text + '\n' + pass.fragment.text)),
          macros(macrosDefinedIn(effect.common.text + '\n' + pass.fragment.text)) {}

    [[nodiscard]] bool takesDerivatives() const { return hasAnyOf(words, {"dFdx", "dFdy", "fwidth"}); }

    [[nodiscard]] bool choosesMipmaps() const {
        return words.contains("texture") && std::ranges::any_of(pass.inputs, [](const auto& input) {
                   return input.second.filter.value_or(Channel::Filter::Mipmap) == Channel::Filter::Mipmap;
               });
    }

    /// A channel that a tab with this code may give to a buffer: an empty one, or else one that is not read.
    [[nodiscard]] std::optional<std::size_t> spareChannel() const {
        const bool mayReadAny = hasAnyOf(words, {"iChannel", "iChannelResolution", "iChannelTime"});
        for (const bool takesBound : {false, true}) {
            for (std::size_t channel = 0; channel < std::size(kImplicitSamplers); ++channel) {
                if (!words.contains(kImplicitSamplers[channel]) &&
                    (!pass.inputs.contains(std::to_string(channel)) || (takesBound && !mayReadAny))) {
                    return channel;
                }
            }
        }
        return std::nullopt;
    }

    /// The channels that make the type of their sampler other than sampler2D.
    [[nodiscard]] Channels typedChannels() const {
        Channels typed = pass.inputs;
        std::erase_if(typed, [](const auto& input) {
            return input.second.kind != Channel::Kind::Cube && input.second.kind != Channel::Kind::Volume;
        });
        return typed;
    }

    std::size_t index;
    const EffectPass& pass;
    bool isBuffer;
    glsl::Names words;
    glsl::Names macros;
    std::size_t addedBuffers = 0;
};

class TabWriter {
public:
    TabWriter(const Effect& effect, const Technique& technique) : effect_(effect), technique_(technique) {
        for (std::size_t index = 0; index < effect.passes.size(); ++index) {
            tabs_.emplace_back(effect, index);
        }
        // Code that was tuned before has names of ours.
        for (int count = 2; std::ranges::any_of(tabs_, [&](const UsersTab& tab) { return usesPrefix(tab); });
             ++count) {
            prefix_ = fmt::format("tuned{}_", count);
        }
    }

    Effect write(std::size_t freeBuffers) && {
        shareOut(freeBuffers);
        chooseRenames();
        result_.passes.clear();
        result_.common.text = glsl::renamed(effect_.common.text, renames_);
        if (!renames_.empty()) {
            result_.common.text.insert(0, expanded("spacing", {}) + '\n');
        }
        for (const UsersTab& tab : tabs_) {
            addPassesFor(tab);
        }
        for (std::size_t index = 0; index + 1 < result_.passes.size(); ++index) {
            result_.passes[index].name = fmt::format("Buffer {:c}", static_cast<char>('A' + index));
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] bool isAdaptive() const { return technique_.rate == Rate::Adaptive; }

    [[nodiscard]] int step() const {
        return isAdaptive() ? technique_.step : technique_.rate == Rate::Half ? 2 : 4;
    }

    [[nodiscard]] bool usesPrefix(const UsersTab& tab) const {
        const auto next = tab.words.lower_bound(prefix_);
        return next != tab.words.end() && next->starts_with(prefix_);
    }

    [[nodiscard]] std::optional<std::string> whyAtEveryPixel(const UsersTab& tab, std::size_t free) const {
        const std::size_t needed = isAdaptive() ? 2 : 1;
        if (bufferUses(effect_)[tab.index].carriesState) {
            return "feeds back";
        }
        if (tab.words.contains("discard")) {
            return "discards";
        }
        if (glsl::wordsIn(effect_.common.text).contains("mainImage")) {
            return "has its mainImage in Common";
        }
        if (isAdaptive() && !tab.spareChannel()) {
            return "uses all four channels";
        }
        if (free < needed) {
            return fmt::format("needs {} of the buffers, and the shader leaves {}", needed, free);
        }
        return std::nullopt;
    }

    // The longest code is most likely the costliest, so it chooses first.
    void shareOut(std::size_t free) {
        std::vector<UsersTab*> order;
        for (UsersTab& tab : tabs_) {
            if (technique_.tabs != (tab.isBuffer ? Tabs::Image : Tabs::Buffers)) {
                order.push_back(&tab);
            }
        }
        std::ranges::stable_sort(order, std::greater(), [](const UsersTab* tab) {
            return glsl::tokenize(tab->pass.fragment.text).size();
        });
        std::string reasons;
        bool scalesDerivatives = false;
        for (UsersTab* tab : order) {
            if (const std::optional<std::string> reason = whyAtEveryPixel(*tab, free)) {
                reasons += fmt::format("; {} {}", tab->pass.name, *reason);
                continue;
            }
            const bool shadesWholeBlocks =
                free == 2 || technique_.refineBy == RefineBy::Cells ||
                (technique_.derivatives == Derivatives::Exact && tab->takesDerivatives());
            tab->addedBuffers = !isAdaptive() ? 1 : shadesWholeBlocks ? 2 : 3;
            free -= tab->addedBuffers;
            scalesDerivatives = scalesDerivatives || (tab->addedBuffers == 3 && tab->takesDerivatives());
        }
        if (std::ranges::all_of(tabs_, [](const UsersTab& tab) { return tab.addedBuffers == 0; })) {
            throw InputError(
                fmt::format("on Shadertoy, no tab of {} can have this rate{}", effect_.name, reasons));
        }
        if (technique_.derivatives == Derivatives::Scaled && !scalesDerivatives) {
            throw InputError(
                "derivatives=scaled has no effect on Shadertoy, unless a tab calls dFdx, dFdy or fwidth and "
                "has "
                "three free buffers");
        }
        if (step() > kWidestTabStep) {
            throw InputError(fmt::format("on Shadertoy, step is at most {}", kWidestTabStep));
        }
    }

    void chooseRenames() {
        for (const UsersTab& tab : tabs_) {
            if (tab.addedBuffers == 0) {
                continue;
            }
            if (tab.words.contains("gl_FragCoord")) {
                renames_["gl_FragCoord"] = prefix_ + "fragCoord()";
            }
            if (tab.takesDerivatives()) {
                for (const char* name : {"dFdx", "dFdy", "fwidth"}) {
                    renames_[name] = prefix_ + name;
                }
            }
            if (tab.choosesMipmaps()) {
                renames_["texture"] = prefix_ + "texture";
            }
        }
    }

    /// A template, or the part of it and of the layout that its mainImage needs.
    [[nodiscard]] std::string expanded(std::string_view name, glsl::Flags flags,
                                       glsl::Renames renames = {}) const {
        const bool isTab = !flags.empty();
        flags.insert({{"FRAG_COORD", renames_.contains("gl_FragCoord")},
                      {"DERIVATIVES", renames_.contains("dFdx")},
                      {"MIPMAPS", renames_.contains("texture")},
                      {"ADAPTIVE", isAdaptive()},
                      {"DENSE", step() == 2}});
        const auto read = [&](std::string_view file) {
            return glsl::Preprocessor(flags).include(
                fmt::format("lib/export/hosts/shadertoy/templates/{}.glsl", file));
        };
        const std::string text = isTab ? whatMainImageNeeds(read("layout") + '\n' + read(name)) : read(name);
        renames["STEP"] = std::to_string(step());
        renames["THRESHOLD"] = fmt::format("{:#}", technique_.threshold);
        for (const std::string& word : glsl::wordsIn(text)) {
            if (word.starts_with(kTabPrefix)) {
                renames[word] = prefix_ + word.substr(kTabPrefix.size());
            }
        }
        return glsl::renamed(text, renames);
    }

    /// Where the pass that draws this tab's picture now is.
    [[nodiscard]] std::size_t newPlaceOf(std::size_t index) const {
        std::size_t place = index;
        for (std::size_t earlier = 0; earlier <= index; ++earlier) {
            place += tabs_[earlier].addedBuffers;
        }
        return place;
    }

    [[nodiscard]] EffectPass withBuffersMoved(EffectPass pass) const {
        for (auto& [number, channel] : pass.inputs) {
            channel.pass = channel.kind == Channel::Kind::Buffer ? newPlaceOf(channel.pass) : 0;
        }
        return pass;
    }

    // Every tab compiles Common, so it can hold the code only if all are ours and give it the same types.
    [[nodiscard]] bool movesToCommon(const UsersTab& tab) const {
        return tabs_.size() == 1 && isAdaptive() && tab.typedChannels().size() <= 2;
    }

    [[nodiscard]] std::string usersCode(const UsersTab& tab) const {
        glsl::Renames renames = renames_;
        renames["mainImage"] = prefix_ + "mainImage";
        return fmt::format("{}\n\n{}", glsl::renamed(tab.pass.fragment.text, renames), expanded("call", {}));
    }

    /// `reads` has the template's names for samplers, and the passes that they read.
    std::size_t add(const UsersTab& tab, std::string_view name, bool shades,
                    std::initializer_list<std::pair<const char*, std::size_t>> reads) {
        EffectPass pass = withBuffersMoved(tab.pass);
        if (!shades) {
            pass.inputs = movesToCommon(tab) ? tab.typedChannels() : Channels();
        }
        glsl::Renames samplers;
        for (const auto& [sampler, source] : reads) {
            std::size_t channel = shades ? tab.spareChannel().value_or(0) : 0;
            while (!shades && pass.inputs.contains(std::to_string(channel))) {
                ++channel;
            }
            samplers[sampler] = kImplicitSamplers[channel];
            pass.inputs[std::to_string(channel)] = {.kind = Channel::Kind::Buffer,
                                                    .pass = source,
                                                    .filter = Channel::Filter::Nearest,
                                                    .wrap = Wrap::Clamp};
        }
        const std::string ours = expanded(name, {{"BUFFER", tab.isBuffer}, {"SHADES", shades}}, samplers);
        std::string& text = pass.fragment.text;
        text = shades && !movesToCommon(tab) ? usersCode(tab) + '\n' : "";
        glsl::Names words = glsl::wordsIn(ours);
        words.merge(glsl::membersIn(ours));
        for (const std::string& word : words) {
            text += tab.macros.contains(word) ? fmt::format("#undef {}\n", word) : "";
        }
        text += ours;
        result_.passes.push_back(std::move(pass));
        return result_.passes.size() - 1;
    }

    void addPassesFor(const UsersTab& tab) {
        if (tab.addedBuffers == 0) {
            result_.passes.push_back(withBuffersMoved(tab.pass));
            return;
        }
        if (movesToCommon(tab)) {
            result_.common.text += fmt::format(
                "\n// Shadertoy also compiles Common by itself, with neither this macro nor iTime and the "
                "rest.\n"
                "#ifdef HW_PERFORMANCE\n\n{}\n#endif\n",
                usersCode(tab));
        }
        const std::size_t lattice = add(tab, "lattice", true, {});
        if (!isAdaptive()) {
            add(tab, "upscale", false, {{"LATTICE", lattice}});
            return;
        }
        const std::size_t levels = add(tab, "levels", false, {{"LATTICE", lattice}});
        if (tab.addedBuffers == 2) {
            add(tab, "refine", true, {{"LEVELS", levels}});
            return;
        }
        const std::size_t samples = add(tab, "samples", true, {{"LEVELS", levels}});
        add(tab, "resolve", false, {{"LEVELS", levels}, {"SAMPLES", samples}});
    }

    const Effect& effect_;
    const Technique& technique_;
    std::vector<UsersTab> tabs_;
    std::string prefix_{kTabPrefix};
    glsl::Renames renames_;  ///< Of the built-in names that would notice a lattice.
    Effect result_ = effect_;
};

}  // namespace

Effect withRateAsTabs(const Effect& effect, const Technique& technique, std::size_t mostPasses) {
    return technique.rate == Rate::Pixel
               ? effect
               : TabWriter(effect, technique).write(mostPasses - std::min(effect.passes.size(), mostPasses));
}

}  // namespace shadelab
