#include "technique/rules.hpp"

#include <fmt/core.h>

#include <bit>

#include "technique/table.hpp"

namespace shadelab {
namespace {

using unused::Reason;

Reason unless(bool holds, const char* reason) {
    return holds ? std::nullopt : Reason(reason);
}

template <typename Predicate>
bool eitherModel(const Technique& technique, const Predicate& holds) {
    return holds(*technique.model) || (technique.farModel && holds(*technique.farModel));
}

bool hasLobe(const Technique& technique, Lobe lobe) {
    return eitherModel(technique, [&](const Model& model) { return model.lobe == lobe; });
}

bool hasModel(const Technique& technique, std::string_view name) {
    return eitherModel(technique, [&](const Model& model) { return model.name == name; });
}

bool samplesPixels(const Technique& technique) {
    return technique.rate == Rate::Segment || technique.rate == Rate::Adaptive1d ||
           technique.rate == Rate::Adaptive;
}

std::string spelled(const char* option, const Technique& technique) {
    return fmt::format("{}={}", option, findOption(option)->get(technique));
}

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
        return spelled("cull", technique) + " skips highlights, and lambert has none; use cull=volume";
    }
    const bool seeksHighlights = technique.rate == Rate::Hybrid || technique.rate == Rate::Split;
    if (seeksHighlights && matte) {
        return spelled("rate", technique) + " looks for highlights, and lambert has none";
    }
    if (technique.rate == Rate::Hybrid && unbounded) {
        return "rate=hybrid needs a highlight whose extent is known: phong, blinn-phong, fake or fast-fake";
    }
    return std::nullopt;
}

Reason whyMeaningless(const Technique& technique) {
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
        eitherModel(technique, [](const Model& model) { return !model.usesDiffuse; })) {
        return "bake=static stores the light that scales with s.diffuse, which this model never reads";
    }
    return whyHighlightsCannotBeFound(technique);
}

Reason whyNotOnGl(const Technique& technique) {
    const char* scanline = technique.normalize == Normalize::Bisect ? "normalize"
                           : technique.rate == Rate::Segment || technique.rate == Rate::Adaptive1d ? "rate"
                           : technique.fill != Fill::Gradient                                      ? "fill"
                                                                                                   : nullptr;
    if (scanline != nullptr) {
        return spelled(scanline, technique) +
               " works along a scanline, which OpenGL hides; use --renderer cpu";
    }
    if (technique.rate == Rate::Adaptive &&
        (technique.space == Space::Tangent || technique.bake != Bake::Off)) {
        return "on OpenGL rate=adaptive lights its samples from a picture of the surface, which cannot hold "
               "the values for each light that " +
               spelled(technique.space == Space::Tangent ? "space" : "bake", technique) +
               " makes at vertices";
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> whyRefused(const Technique& technique, std::optional<RendererKind> renderer) {
    if (Reason reason = whyMeaningless(technique)) {
        return reason;
    }
    if (renderer == RendererKind::Cpu) {
        return unless(!hasLobe(technique, Lobe::Unknown),
                      "the CPU renderer has only the built-in models compiled in, and a .glsl or .brdf file "
                      "needs a GLSL compiler; use --renderer gl");
    }
    return renderer == RendererKind::Gl ? whyNotOnGl(technique) : std::nullopt;
}

namespace unused {

Reason power(const Technique& technique) {
    return unless(eitherModel(technique, [](const Model& model) { return model.usesPower; }),
                  "only phong, blinn-phong and models that call specularPower(t, n) have an exponent");
}

Reason cosineK(const Technique& technique) {
    return unless(technique.power == "cosine", "it belongs to power=cosine");
}

Reason tableEntries(const Technique& technique) {
    return unless(technique.power == "table", "it belongs to power=table");
}

Reason normalize(const Technique& technique) {
    return unless(!lightsVertices(technique), "at this rate colours are interpolated, not vectors");
}

Reason cubeFace(const Technique& technique) {
    return unless(technique.normalize == Normalize::Cube8 || technique.normalize == Normalize::Cube16,
                  "it belongs to normalize=cube8 and cube16");
}

Reason tolerance(const Technique& technique) {
    return unless(technique.normalize == Normalize::Bisect, "it belongs to normalize=bisect");
}

Reason space(const Technique& technique) {
    return normalize(technique);
}

Reason bump(const Technique& technique) {
    return unless(!lightsVertices(technique), "bump mapping needs light computed at each pixel");
}

Reason selfShadow(const Technique& technique) {
    return technique.bump == Bump::Off ? Reason("it is for bump mapping, which is off") : bump(technique);
}

Reason fakeOption(const Technique& technique) {
    return unless(hasLobe(technique, Lobe::Fake), "it belongs to the models fake and fast-fake");
}

Reason p0(const Technique& technique) {
    if (technique.formula == Formula::Printed && !hasModel(technique, "fake")) {
        return "the printed formula of fast-fake has the cosine in its place";
    }
    return fakeOption(technique);
}

Reason gamma(const Technique& technique) {
    return unless(hasModel(technique, "fast-fake"), "it belongs to the model fast-fake");
}

Reason viewer(const Technique& technique) {
    const auto looksAtViewer = [&](const Model& model) {
        return model.lobe == Lobe::Fake ? technique.highlight == Highlight::Moving : model.lobe != Lobe::None;
    };
    return unless(eitherModel(technique, looksAtViewer), "this model does not depend on the viewer");
}

Reason step(const Technique& technique) {
    return unless(samplesPixels(technique), "it belongs to rate=segment, adaptive-1d and adaptive");
}

Reason threshold(const Technique& technique) {
    return unless(samplesPixels(technique) || technique.rate == Rate::Split,
                  "it belongs to rate=split, segment, adaptive-1d and adaptive");
}

Reason test(const Technique& technique) {
    return unless(technique.rate == Rate::Adaptive1d, "it belongs to rate=adaptive-1d");
}

Reason fill(const Technique& technique) {
    return unless(technique.rate == Rate::Vertex, "it belongs to rate=vertex");
}

Reason epsilon(const Technique& technique) {
    return unless(technique.cull != Cull::Off || technique.rate == Rate::Hybrid,
                  "it belongs to cull and to rate=hybrid");
}

Reason farFrom(const Technique& technique) {
    return unless(technique.farModel != nullptr, "it belongs to far=MODEL");
}

}  // namespace unused
}  // namespace shadelab
