#include "technique/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/text.hpp"
#include "technique/technique.hpp"

namespace shadelab {
namespace {

Parameter numberParameter(const char* name, float initial, float max, const char* help) {
    return {name, Parameter::Type::Float, {initial}, true, 0, max, help};
}

// These solve the formulas of glsl/formula for the cosine at which they reach zero.
float fakeCutoff(const Technique& technique) {
    const float ratio = argumentOf(technique, "p0") / argumentOf(technique, "k0");
    if (technique.formula == Formula::Printed) {
        return std::cos(1.0F);
    }
    return ratio < 1 ? std::cos(ratio * std::numbers::pi_v<float> / 2) : -2;
}

float fastFakeCutoff(const Technique& technique) {
    const float k0 = argumentOf(technique, "k0");
    const float gamma = argumentOf(technique, "gamma");
    if (technique.formula == Formula::Printed) {
        return std::min(k0, k0 * (1 + gamma) / (1 + 2 * gamma * k0));
    }
    const float ratio = argumentOf(technique, "p0") / k0;
    return ratio < 1 ? 0.5F + (1 - ratio) / std::max(2 * gamma, 1e-6F) : -2;
}

}  // namespace

const ModelCode* Model::code() const {
    const auto codeOf = []<typename Kind>(const Kind& held) -> const ModelCode* {
        if constexpr (std::is_base_of_v<ModelCode, Kind>) {
            return &held;
        }
        return nullptr;
    };
    return std::visit(codeOf, kind);
}

std::span<const Model> builtInModels() {
    static const Parameter p0 = numberParameter("p0", 0.2F, 10, "The strength of the fake highlight.");
    static const Parameter k0 =
        numberParameter("k0", 0.5F, 10, "Taken from the fake highlight, which narrows it.");
    static const std::vector<Model> models = {
        {.name = "lambert", .help = "Matte: no highlight.", .reads = {"diffuse"}},
        {.name = "phong",
         .help = "A highlight about the mirror direction.",
         .lobe = Lobe::Mirror,
         .reads = {"diffuse", "specular", "shininess", "V"},
         .usesPower = true},
        {.name = "blinn-phong",
         .help = "A highlight about the half vector, as in fixed-function OpenGL.",
         .lobe = Lobe::Half,
         .reads = {"diffuse", "specular", "shininess", "H"},
         .usesPower = true},
        {.name = "fake",
         .help = "Kotsarenko's highlight from the angle to the light alone.",
         .lobe = Lobe::Fake,
         .reads = {"diffuse", "specular", "highlightL"},
         .parameters = {p0, k0},
         .lambertian = false,
         .kind = BuiltInModel{fakeCutoff}},
        {.name = "fast-fake",
         .help = "The fake highlight without its arc cosine.",
         .lobe = Lobe::Fake,
         .reads = {"diffuse", "specular", "highlightL"},
         .parameters = {p0, k0,
                        numberParameter("gamma", 0.9F, 2,
                                        "Matches the fast fake highlight to the fake one.")},
         .kind = BuiltInModel{fastFakeCutoff, "p0"}},
        {.name = "cook-torrance",
         .help = "Beckmann microfacets, by roughness.",
         .lobe = Lobe::Microfacet,
         .reads = {"diffuse", "specular", "roughness", "V", "H"}},
        {.name = "ggx",
         .help = "glTF's metallic-roughness material.",
         .lobe = Lobe::Microfacet,
         .reads = {"diffuse", "roughness", "metallic", "V", "H"},
         .lambertian = false,
         .metallicRoughness = true},
        {.name = "oren-nayar",
         .help = "Rough and matte: flatter than lambert, and bright toward the light.",
         .reads = {"diffuse", "V"},
         .parameters = {numberParameter("sigma", 0.5F, 1.5F, "The roughness of oren-nayar, in radians.")},
         .lambertian = false,
         .brightAtGrazing = true},
    };
    return models;
}

std::string functionFor(std::string prefix, std::string_view choice) {
    for (const std::string_view word : split(choice, '-')) {
        prefix.append(1, static_cast<char>(word[0] - 'a' + 'A')).append(word.substr(1));
    }
    return prefix;
}

std::string entryPointsOf(const Model& model, bool withDefaults) {
    std::string text = "\n";
    std::string arguments;
    for (const Parameter& parameter : model.parameters) {
        text += withDefaults ? fmt::format("uniform float {} = {};  // [{}, {}]\n", parameter.name,
                                           parameter.initial[0], parameter.min, parameter.max)
                             : fmt::format("uniform float {};  // {}\n", parameter.name, parameter.help);
        arguments += ", " + parameter.name;
    }
    for (const char* term : {"diffuseTerm", "specularTerm"}) {
        text += fmt::format("\nvec3 {}(Surface s, vec3 L) {{\n    return {}(s, L{});\n}}\n", term,
                            functionFor(term, model.name), arguments);
    }
    return text +
           "\nvec3 reflectance(Surface s, vec3 L) {\n    return diffuseTerm(s, L) + specularTerm(s, L);\n}\n";
}

}  // namespace shadelab
