#include "tune/option_space.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "rewrite/rewrite.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/shader_code.hpp"
#include "technique/surface_features.hpp"

namespace shadelab {
namespace {

/// By a move's name, or else by its option's. They are rough, and only their order matters much.
double expectedGainOf(const std::string& move, const Option& axis) {
    static const std::map<std::string, double, std::less<>> gains = {
        {"environment", 0.7}, {"rate=adaptive", 0.55}, {"rate=half", 0.09},   {"rate=quarter", 0.05},
        {"rate", 0.3},        {"share", 0.3},          {"derivatives", 0.3},  {"tabs=buffers", 0.3},
        {"refine-by", 0.3},   {"tabs", 0.1},           {"constants", 0.22},   {"deviation", 0.25},
        {"spread", 0.25},     {"gather", 0.2},         {"samples", 0.2},      {"cull", 0.2},
        {"step", 0.18},       {"directions", 0.15},    {"threshold", 0.25},   {"epsilon", 0.12},
        {"prepass", 0.08},    {"bake", 0.08},          {"power", 0.06},       {"model", 0.04},
        {"normalize", 0.04},  {"stage-for", 0.12},     {"stage-error", 0.15}, {"stage-format", 0.3}};
    return gains.contains(move) ? gains.at(move) : gains.contains(axis.name) ? gains.at(axis.name) : 0.02;
}

/// Every option of the table, and the model.
const Axes& allAxes() {
    static const Option model{
        .name = "model",
        .kind = Option::Kind::Model,
        .get = [](const Technique& technique) { return technique.model->name; },
        .set = [](Technique& technique, std::string_view name) { technique.model = loadModel(name); },
        .whyUnused = [](const Technique& /*technique*/) { return std::optional<std::string>(); }};
    static const Axes axes = [] {
        Axes all = {&model};
        for (const Option& option : techniqueOptions()) {
            all.push_back(&option);
        }
        return all;
    }();
    return axes;
}

std::optional<Technique> withValue(const OptionSpace& space, Technique technique, const Option& axis,
                                   const std::string& value) {
    const Technique& reference = space.reference;
    const std::string before = axis.get(technique);
    if (axis.kind == Option::Kind::Model && value == axis.get(reference)) {
        // A user's model is not read again: its path may be relative to another folder.
        const auto field = axis.name == "model" ? &Technique::model : &Technique::farModel;
        technique.*field = reference.*field;
        technique.arguments.insert(reference.arguments.begin(), reference.arguments.end());
    } else {
        axis.set(technique, value);
    }
    resetUnusedOptions(technique);
    if (axis.whyUnused(technique) || axis.get(technique) == before || whyRefused(technique, space.renderer)) {
        return std::nullopt;
    }
    return technique;
}

/// The values to try for an axis that is not a number.
std::vector<std::string> choicesOf(const Option& axis, const Technique& from) {
    std::vector<std::string> names;
    for (const Choice& choice : axis.choices) {
        // Desktop GLSL ignores mediump, so only a page of tune --web can judge it.
        if (choice.name != "mediump" && axis.name != "keep-alpha" && axis.name != "y-axis") {
            names.push_back(choice.name);
        }
    }
    if (axis.kind == Option::Kind::Model && !from.model->is<WholeShader>()) {
        for (const Model& model : builtInModels()) {
            names.push_back(model.name);
        }
    }
    return names;
}

Move moveTo(std::string name, const Technique& from, Technique to, double expectedGain) {
    Move move{std::move(name), std::move(to), expectedGain};
    std::ranges::copy_if(allAxes(), std::back_inserter(move.opened), [&](const Option* axis) {
        return axis->whyUnused(from) && !axis->whyUnused(move.technique);
    });
    return move;
}

bool anySurface(const Frame& frame, const Technique& technique,
                const std::function<bool(const SurfaceFeatures&)>& holds) {
    return std::ranges::any_of(frame.draws, [&](const Draw& draw) {
        return holds(surfaceFeatures(frame, draw, technique, *technique.model));
    });
}

/// Without an environment its options do nothing, and more sampling than the reference has is only slower.
bool mayGainByEnvironment(const Technique& technique, const Technique& reference, const Frame& frame) {
    if (!frame.environment.map) {
        return technique.environment == reference.environment &&
               technique.environmentSamples == reference.environmentSamples;
    }
    return (technique.environment != EnvironmentLight::Sampled ||
            reference.environment == EnvironmentLight::Sampled) &&
           technique.environmentSamples <= reference.environmentSamples;
}

/// The scene's counts show which options would change nothing in it, or only add work.
bool mayGainByLights(const Technique& technique, const Technique& reference, const Frame& frame) {
    const auto changes = [&](auto Technique::*option) { return technique.*option != reference.*option; };
    const bool changesDriverChoice =
        changes(&Technique::loops) || changes(&Technique::constants) || changes(&Technique::prepass);
    if (changesDriverChoice && frame.lights.empty() && !frame.environment.map) {
        return false;
    }
    if (changes(&Technique::bake) && technique.bake != Bake::Off &&
        std::ranges::all_of(frame.lights, &PlacedLight::moves)) {
        return false;
    }
    const bool needsBumps = changes(&Technique::bump) || changes(&Technique::selfShadow);
    if (needsBumps && std::ranges::none_of(frame.draws, [](const Draw& draw) {
            return static_cast<bool>(draw.material.normalMap);
        })) {
        return false;
    }
    if (changes(&Technique::gather) && technique.gather != Gather::Off &&
        !anySurface(frame, technique, &SurfaceFeatures::gathers)) {
        return false;
    }
    if (changes(&Technique::share) && technique.share != Share::Off &&
        !anySurface(frame, technique, &SurfaceFeatures::shares)) {
        return false;
    }
    const bool turnsAdaptive =
        changes(&Technique::rate) && technique.rate == Rate::Adaptive && !frame.draws.empty();
    return !turnsAdaptive || anySurface(frame, technique, &SurfaceFeatures::adaptive);
}

/// Sets of options that pay only together, where the frame's lights and maps suggest them.
std::vector<Move> predictMoves(const Technique& from, const Frame& frame, RendererKind renderer) {
    constexpr double kGainOfPrediction = 0.6;
    const bool hasSpots = std::ranges::count(frame.lights, LightType::Spot, &PlacedLight::type) > 2;
    const bool hasDetail = anySurface(frame, from, [](const SurfaceFeatures& surface) {
        return surface.maps[kNormalMap] || surface.maps[kMetallicRoughnessMap];
    });
    std::vector<Move> moves;
    // Smooth surfaces need no directions, and a few lights at each pixel no longer repay a pre-pass.
    for (const Gather gather : {hasDetail ? Gather::Off : Gather::All, Gather::Rough}) {
        Technique technique = from;
        technique.gather = gather;
        technique.directions = hasDetail ? technique.directions : 0;
        technique.prepass = Prepass::Off;
        technique.power = from.power == "exact" ? "squaring" : from.power;
        technique.share = Share::Quad;
        technique.share = anySurface(frame, technique, &SurfaceFeatures::shares) ? Share::Quad : Share::Off;
        technique.constants = Constants::Both;
        technique.cull = hasSpots ? Cull::Volume : from.cull;
        resetUnusedOptions(technique);
        if (hasLightsToGather(frame, technique) && !whyRefused(technique, renderer)) {
            moves.push_back(
                moveTo("predicted " + spelled("gather", technique), from, technique, kGainOfPrediction));
        }
    }
    return moves;
}

std::vector<Move> stagingMoves(const OptionSpace& space, Technique staged) {
    staged.stage = Stage::Auto;
    staged.stageFor = space.device;
    staged.fixedInputs = space.fixesInputs ? FixedInputs::On : staged.fixedInputs;
    // Only a preset's values are ever rounded, and it has no rate to try first.
    if (!showsGame(space.views.front().shader)) {
        return {{"stage=auto", staged, 0.3}};
    }
    // Rounding buys smaller textures, but an error that was small in the simulation may still look wrong.
    std::vector<Move> moves;
    for (const auto& [error, gain] :
         {std::pair(space.stageError, 0.7), {space.stageError / 2, 0.35}, {Technique().stageError, 0.18}}) {
        staged.stageError = error;
        moves.push_back({fmt::format("stage=auto,stage-error={}", error), staged, gain});
    }
    // Smaller targets may be all that pays, so they cannot wait for another move to be kept.
    staged.stageFormat = StageFormat::Rgba8;
    moves.push_back({"stage=auto,stage-format=rgba8", staged, 0.3});
    return moves;
}

bool mayGainByStaging(const Technique& technique, const Technique& reference, const Frame& frame) {
    if (technique.stageFormat != reference.stageFormat &&
        (!showsGame(frame.shader) ||
         std::ranges::none_of(effectOf(reference, frame.shader)->passes,
                              [](const EffectPass& pass) { return pass.format >= TargetFormat::Rgba16f; }))) {
        return false;
    }
    return technique.stage == reference.stage || technique.stage == Stage::Off ||
           !movesOf(frame.shader, technique).empty();
}

}  // namespace

std::vector<Move> OptionSpace::movesFrom(const Technique& from, const Axes& axes) const {
    constexpr double kGainOfSimplifying = 0.03;
    constexpr double kGainOfBaking = 0.6;
    std::vector<Move> moves =
        axes.empty() && !isFixed ? predictMoves(from, views.front(), renderer) : std::vector<Move>();
    if (fixesInputs && axes.empty() && from.fixedInputs == FixedInputs::Off) {
        moves.push_back({"fixed-inputs=on", from, kGainOfBaking});
        moves.back().technique.fixedInputs = FixedInputs::On;
    }
    if (!isFixed && movesWork && axes.empty() && from.stage == Stage::Off && from.model->is<WholeShader>()) {
        std::ranges::move(stagingMoves(*this, from), std::back_inserter(moves));
    }
    for (const Option* axis : axes.empty() ? allAxes() : axes) {
        // What suits other GPUs may need float targets, which a handheld may lack.
        const bool isSettled = axis->name == "fixed-inputs" ||
                               (axis->name == "stage" && from.stage == Stage::Off) ||
                               (axis->name == "stage-error" && !showsGame(views.front().shader)) ||
                               (axis->name == "stage-for" && device == StageFor::Mobile);
        if (isFixed || axis->whyUnused(from) || isSettled) {
            continue;
        }
        const auto offer = [&](const std::string& name, std::optional<Technique> to) {
            if (to) {
                const double weight = promiseOf ? promiseOf(from, *to) : 1;
                Move& move = moves.emplace_back(
                    moveTo(name, from, std::move(*to), weight * expectedGainOf(name, *axis)));
                move.simplifies = axis->get(move.technique) == axis->get(reference);
                move.expectedGain = move.simplifies ? kGainOfSimplifying : move.expectedGain;
            }
        };
        if (axis->isTolerance) {
            moves.push_back({axis->name, from, expectedGainOf(axis->name, *axis), {}, false, axis});
            continue;
        }
        std::vector<std::string> values = choicesOf(*axis, from);
        if (std::ranges::count(values, axis->get(reference)) == 0) {
            values.push_back(axis->get(reference));
        }
        for (const std::string& value : values) {
            if (value != axis->get(from)) {
                offer(axis->name + "=" + value, withValue(*this, from, *axis, value));
            }
        }
        if (axis->kind == Option::Kind::Integer || axis->kind == Option::Kind::Real) {
            for (const double factor : {axis->isEffort ? 0.5 : 2, axis->isEffort ? 0.7 : 0.5}) {
                offer(fmt::format("{}*{}", axis->name, factor), scale(from, {axis}, factor));
            }
        }
    }
    return moves;
}

bool OptionSpace::mayGain(const Technique& technique) const {
    const auto showsFarModel = [&](const Frame& view) {
        return std::ranges::any_of(view.draws, [&](const Draw& draw) {
            return &modelFor(view, draw, technique) != technique.model.get();
        });
    };
    const Frame& frame = views.front();
    return !whyRefused(technique, frame.shader) && !(exportable && whyRefused(technique, RendererKind::Gl)) &&
           (takesDerivatives || technique.derivatives == reference.derivatives) &&
           (!technique.farModel || technique.farModel == reference.farModel ||
            std::ranges::any_of(views, showsFarModel)) &&
           mayGainByEnvironment(technique, reference, frame) &&
           mayGainByLights(technique, reference, frame) && mayGainByStaging(technique, reference, frame);
}

std::optional<Technique> OptionSpace::scale(const Technique& from, const Axes& axes, double factor) const {
    std::optional<Technique> result;
    for (const Option* axis : axes) {
        const double current = parseNumber(axis->get(from)).value_or(0);
        // Zero cannot be scaled, so leave it for the default.
        const double exact =
            current == 0 && factor > 1 ? parseNumber(axis->get({})).value_or(0) : current * factor;
        const double value = axis->kind == Option::Kind::Real ? roundToThreeDigits(exact)
                             : factor > 1                     ? std::ceil(exact)
                                                              : std::floor(exact);
        if (std::optional<Technique> scaled =
                withValue(*this, result.value_or(from), *axis,
                          fmt::format("{}", std::clamp(value, axis->min, axis->max)))) {
            result = std::move(scaled);
        }
    }
    return result;
}

Axes tolerancesOf(const Technique& technique) {
    Axes axes;
    std::ranges::copy_if(allAxes(), std::back_inserter(axes), [&](const Option* axis) {
        return axis->isTolerance && !axis->whyUnused(technique);
    });
    return axes;
}

}  // namespace shadelab
