// The combinations of options that mean nothing.
#include <fmt/core.h>

#include <bit>

#include "technique/table.hpp"

namespace shadelab {
namespace {

using Reason = std::optional<std::string>;

Reason whyHighlightsCannotBeFound(const Technique& technique) {
    const bool unbounded = hasLobe(technique, Lobe::Microfacet) || hasLobe(technique, Lobe::Unknown);
    const bool matte = !eitherModel(technique, [](const Model& model) { return model.lobe != Lobe::None; });
    const bool cone = technique.cull == Cull::Cone || technique.cull == Cull::Both;
    if (cone && (unbounded || hasLobe(technique, Lobe::Fake))) {
        return spelled("cull", technique) +
               " needs the highlight of phong or blinn-phong: the cone has no bound for other models. "
               "cull=volume works with any";
    }
    if (cone && matte) {
        return spelled("cull", technique) + " skips highlights, and " + technique.model->name +
               " has none; use cull=volume";
    }
    const bool seeksHighlights = technique.rate == Rate::Hybrid || technique.rate == Rate::Split;
    if (seeksHighlights && matte) {
        return spelled("rate", technique) + " looks for highlights, and " + technique.model->name +
               " has none";
    }
    if (technique.rate == Rate::Hybrid && unbounded) {
        return "rate=hybrid needs a highlight whose extent is known: phong, blinn-phong, fake or fast-fake";
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> whyRefused(const Technique& technique) {
    for (const Option& option : techniqueOptions()) {
        if (isDefault(option, technique)) {
            continue;
        }
        if (const Reason reason = option.whyUnused(technique)) {
            return fmt::format("{}={} has no effect: {}", option.name, option.get(technique), *reason);
        }
    }
    if (!std::has_single_bit(static_cast<unsigned>(technique.step))) {
        return fmt::format("step={} is not a power of two, which halving needs", technique.step);
    }
    if (technique.rate == Rate::Split && technique.bake != Bake::Off) {
        return "rate=split makes new vertices in every frame, so there are none to bake";
    }
    if (technique.bake == Bake::Static &&
        eitherModel(technique, [](const Model& model) { return !model.reads.contains("diffuse"); })) {
        return "bake=static stores the light that scales with s.diffuse, which this model never reads";
    }
    return whyHighlightsCannotBeFound(technique);
}

}  // namespace shadelab
