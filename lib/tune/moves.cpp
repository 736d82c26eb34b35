#include "tune/moves.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"
#include "technique/surface_features.hpp"

namespace shadelab {
namespace {

Option modelAxis() {
    Option axis{"model", "", Option::Kind::Model};
    axis.get = [](const Technique& technique) { return technique.model->name; };
    axis.set = [](Technique& technique, std::string_view name) { technique.model = loadModel(name); };
    axis.whyUnused = [](const Technique& /*technique*/) { return std::optional<std::string>(); };
    return axis;
}

// These lead because they save most, and so make every later trial quicker.
constexpr std::array<std::string_view, 18> kFirstAxes{
    "environment", "rate",    "share",   "constants", "deviation", "spread",
    "directions",  "gather",  "samples", "cull",      "step",      "threshold",
    "epsilon",     "prepass", "bake",    "power",     "model",     "normalize"};
constexpr std::size_t kMajorAxes = 15;

std::vector<Option> orderedAxes() {
    std::vector<Option> axes(techniqueOptions().begin(), techniqueOptions().end());
    axes.push_back(modelAxis());
    const auto rank = [](const Option& axis) {
        return std::find(kFirstAxes.begin(), kFirstAxes.end(), axis.name);
    };
    std::stable_sort(axes.begin(), axes.end(),
                     [&](const Option& first, const Option& second) { return rank(first) < rank(second); });
    return axes;
}

std::optional<Technique> withValue(Technique technique, const Option& axis, const std::string& value,
                                   RendererKind renderer) {
    const std::string before = axis.get(technique);
    axis.set(technique, value);
    resetUnusedOptions(technique);
    if (axis.whyUnused(technique) || axis.get(technique) == before || whyRefused(technique, renderer)) {
        return std::nullopt;
    }
    return technique;
}

}  // namespace

std::span<const Option> tuningAxes() {
    static const std::vector<Option> axes = orderedAxes();
    return axes;
}

std::span<const Option> majorTuningAxes() {
    return tuningAxes().first(kMajorAxes);
}

std::vector<Technique> otherChoices(const Technique& from, const Option& axis, RendererKind renderer) {
    std::vector<Technique> techniques;
    const auto offer = [&](const std::string& value) {
        if (std::optional<Technique> technique = withValue(from, axis, value, renderer)) {
            techniques.push_back(std::move(*technique));
        }
    };
    for (const Choice& choice : axis.choices) {
        // Desktop GLSL ignores mediump, so only a page of tune --web can judge it.
        if (choice.name != "mediump") {
            offer(choice.name);
        }
    }
    if (axis.kind == Option::Kind::Model && !from.model->is<WholeShader>()) {
        for (const Model& model : builtInModels()) {
            if (model.name != from.model->name) {
                offer(model.name);
            }
        }
    }
    return techniques;
}

std::optional<Technique> scaledNumber(const Technique& from, const Option& axis, double factor,
                                      RendererKind renderer) {
    const double current = parseNumber(axis.get(from)).value_or(0);
    // Zero cannot be scaled, so leave it for the default.
    double value = current == 0 && factor > 1 ? parseNumber(axis.get({})).value_or(0) : current * factor;
    if (axis.kind == Option::Kind::Integer) {
        value = factor > 1 ? std::ceil(value) : std::floor(value);
    } else {
        value = parseNumber(fmt::format("{:.3g}", value)).value_or(value);
    }
    return withValue(from, axis, fmt::format("{}", std::clamp(value, axis.min, axis.max)), renderer);
}

std::optional<Technique> reverted(const Technique& from, const Option& axis, const Technique& reference,
                                  RendererKind renderer) {
    if (axis.get(from) == axis.get(reference)) {
        return std::nullopt;
    }
    // A user's model is not read again: its path may be relative to another folder.
    Technique technique = from;
    if (axis.kind != Option::Kind::Model) {
        axis.set(technique, axis.get(reference));
    } else if (axis.name == "model") {
        technique.model = reference.model;
    } else {
        technique.farModel = reference.farModel;
    }
    technique.arguments.insert(reference.arguments.begin(), axis.kind == Option::Kind::Model
                                                                ? reference.arguments.end()
                                                                : reference.arguments.begin());
    resetUnusedOptions(technique);
    return whyRefused(technique, renderer) || axis.get(technique) == axis.get(from)
               ? std::nullopt
               : std::optional(technique);
}

std::optional<Technique> scaledTolerances(const Technique& from, double factor, RendererKind renderer) {
    std::optional<Technique> result;
    for (const Option& axis : tuningAxes()) {
        if (std::optional<Technique> scaled =
                axis.isTolerance || axis.isEffort
                    ? scaledNumber(result.value_or(from), axis, axis.isEffort ? 1 / factor : factor, renderer)
                    : std::nullopt) {
            result = std::move(scaled);
        }
    }
    return result;
}

std::vector<Technique> predictedWinners(const Technique& reference, const Frame& frame,
                                        RendererKind renderer) {
    const bool hasSpots = std::ranges::count(frame.lights, LightType::Spot, &PlacedLight::type) > 2;
    const bool hasDetail = std::ranges::any_of(frame.draws, [&](const Draw& draw) {
        const SurfaceFeatures surface = surfaceFeatures(frame, draw, reference, *reference.model);
        return surface.maps[kNormalMap] || surface.maps[kMetallicRoughnessMap];
    });
    std::vector<Technique> predicted;
    // Smooth surfaces need no directions, and a few lights at each pixel no longer repay a pre-pass.
    for (const Gather gather : {hasDetail ? Gather::Off : Gather::All, Gather::Rough}) {
        Technique technique = reference;
        technique.gather = gather;
        technique.directions = hasDetail ? technique.directions : 0;
        technique.prepass = Prepass::Off;
        technique.power = reference.power == "exact" ? "squaring" : reference.power;
        technique.share = Share::Quad;
        const bool anyShares = std::ranges::any_of(frame.draws, [&](const Draw& draw) {
            return surfaceFeatures(frame, draw, technique, *technique.model).shares;
        });
        technique.share = anyShares ? Share::Quad : Share::Off;
        technique.constants = Constants::Both;
        technique.cull = hasSpots ? Cull::Volume : reference.cull;
        resetUnusedOptions(technique);
        if (hasLightsToGather(frame, technique) && !whyRefused(technique, renderer)) {
            predicted.push_back(std::move(technique));
        }
    }
    return predicted;
}

std::vector<const Option*> axesOpened(const Technique& from, const Technique& to) {
    std::vector<const Option*> opened;
    for (const Option& axis : tuningAxes()) {
        if (axis.whyUnused(from) && !axis.whyUnused(to)) {
            opened.push_back(&axis);
        }
    }
    std::stable_partition(opened.begin(), opened.end(),
                          [](const Option* axis) { return axis->kind == Option::Kind::Real; });
    return opened;
}

}  // namespace shadelab
