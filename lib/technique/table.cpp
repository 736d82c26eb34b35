#include "technique/table.hpp"

#include <fmt/core.h>

#include <cmath>
#include <type_traits>

#include "core/error.hpp"
#include "core/text.hpp"
#include "technique/debug_view.hpp"
#include "technique/rules.hpp"

namespace shadelab {
namespace {

using Unused = std::optional<std::string> (*)(const Technique&);

std::optional<std::string> alwaysUsed(const Technique& /*technique*/) {
    return std::nullopt;
}

// The field is an enumeration in the order of the choices, or the choice's name.
template <typename Field>
Option choiceOption(const char* name, Field Technique::*field, const char* help,
                    const std::vector<Choice>& choices, Unused whyUnused = alwaysUsed) {
    Option option{name, help, Option::Kind::Choice, choices};
    option.get = [field, choices = choices](const Technique& technique) {
        if constexpr (std::is_enum_v<Field>) {
            return choices.at(static_cast<std::size_t>(technique.*field)).name;
        } else {
            return technique.*field;
        }
    };
    option.set = [name, field, choices = choices](Technique& technique, std::string_view value) {
        const std::size_t index = indexOfChoice(choices, value, name);
        if constexpr (std::is_enum_v<Field>) {
            technique.*field = static_cast<Field>(index);
        } else {
            technique.*field = choices[index].name;
        }
    };
    option.whyUnused = whyUnused;
    return option;
}

double numberInRange(const char* name, std::string_view text, double min, double max, bool whole) {
    const std::optional<double> number = parseNumber(text);
    if (!number || *number < min || *number > max || (whole && *number != std::floor(*number))) {
        throw InputError(fmt::format("{} takes a {}number from {} to {}, not \"{}\"", name,
                                     whole ? "whole " : "", min, max, text));
    }
    return *number;
}

template <typename Field>
Option numberOption(const char* name, Field Technique::*field, double min, double max, const char* help,
                    Unused whyUnused) {
    constexpr bool kWhole = std::is_integral_v<Field>;
    Option option{name, help, kWhole ? Option::Kind::Integer : Option::Kind::Real, {}, min, max};
    option.get = [=](const Technique& technique) { return fmt::format("{}", technique.*field); };
    option.set = [=](Technique& technique, std::string_view value) {
        technique.*field = static_cast<Field>(numberInRange(name, value, min, max, kWhole));
    };
    option.whyUnused = whyUnused;
    return option;
}

Option farOption() {
    Option option{"far", "Level of detail: the model for objects beyond far-from.", Option::Kind::Model};
    option.get = [](const Technique& technique) {
        return technique.farModel ? technique.farModel->name : std::string();
    };
    option.set = [](Technique& technique, std::string_view value) {
        technique.farModel = value.empty() ? nullptr : loadModel(value);
    };
    option.whyUnused = alwaysUsed;
    return option;
}

// A number follows the option that it belongs to.
std::vector<Option> makeOptions() {
    return {
        choiceOption("power", &Technique::power, "How the highlight's exponent is computed.",
                     {{"exact", "The driver's pow()."},
                      {"schlick", "One division; a wider tail than exact."},
                      {"schlick-modified", "Schlick's fraction with a steeper numerator."},
                      {"cosine", "A low power of the cosine of a stretched angle."},
                      {"quadratic", "A clamped parabola; the lobe ends early."},
                      {"cubic", "A clamped polynomial of degree 3."},
                      {"poly8", "A clamped polynomial of degree 8; close to exact."},
                      {"squaring", "Repeated multiplication; exact for whole exponents."},
                      {"table", "A filtered table of eight-bit values."}},
                     unused::power),
        numberOption("k", &Technique::cosineK, 1, 16, "The power of the cosine.", unused::cosineK),
        numberOption("entries", &Technique::tableEntries, 2, 16384, "The length of the power table.",
                     unused::tableEntries),
        choiceOption("normalize", &Technique::normalize, "How interpolated unit vectors are restored.",
                     {{"exact", "A reciprocal square root."},
                      {"none", "Left short, which dims highlights between vertices."},
                      {"taylor1", "One term of the series for the reciprocal square root."},
                      {"taylor2", "Two terms of the series."},
                      {"taylor3", "Three terms of the series."},
                      {"cube8", "A look-up in an eight-bit cube map."},
                      {"cube16", "A look-up in a sixteen-bit cube map."},
                      {"spherical", "Interpolated along the sphere, so never short."},
                      {"bisect", "Halves a span's angle until linear steps will do. CPU only."}},
                     unused::normalize),
        numberOption("face", &Technique::cubeFace, 1, 2048, "The side of a cube map face, in texels.",
                     unused::cubeFace),
        numberOption("tolerance", &Technique::tolerance, 0, 1, "The length error at which bisection stops.",
                     unused::tolerance),
        choiceOption("space", &Technique::space, "The space in which lighting is computed.",
                     {{"world", "L, V and H are exact at each pixel; normalize acts on N."},
                      {"tangent", "L, V and H are made at each vertex; normalize acts on them."}},
                     unused::space),
        choiceOption("bump", &Technique::bump, "Whether normal and height maps are used.",
                     {{"auto", "Wherever a material has one."}, {"off", "Never."}}, unused::bump),
        choiceOption("self-shadow", &Technique::selfShadow, "How a surface hides a light from its own bumps.",
                     {{"ramp", "A steep fade, so that pixels do not pop."},
                      {"step", "A hard edge."},
                      {"off", "Not at all: bumps glint on the dark side."}},
                     unused::selfShadow),
        choiceOption("precision", &Technique::precision, "Emulates the numbers of old hardware.",
                     {{"float", "The device's own floating point."},
                      {"fixed9", "Register combiners: eight bits and a sign."},
                      {"fixed12", "Twelve-bit colour."}}),
        choiceOption("formula", &Technique::formula, "Which form of the fake highlight is used.",
                     {{"corrected", "With the paper's misprints mended."}, {"printed", "As it is printed."}},
                     unused::fakeOption),
        numberOption("p0", &Technique::p0, 0, 10, "The strength of the fake highlight.", unused::p0),
        numberOption("k0", &Technique::k0, 0, 10, "Taken from the fake highlight, which narrows it.",
                     unused::fakeOption),
        numberOption("gamma", &Technique::gamma, 0, 2, "Matches the fast fake highlight to the fake one.",
                     unused::gamma),
        choiceOption("highlight", &Technique::highlight, "Where the fake highlight comes from.",
                     {{"fixed", "The light, whatever the viewer does."},
                      {"moving", "Midway between the light and the viewer."}},
                     unused::fakeOption),
        choiceOption("viewer", &Technique::viewer, "Where the viewer is taken to be.",
                     {{"local", "At the camera."}, {"infinite", "Infinitely far, so V is constant."}},
                     unused::viewer),
        choiceOption("rate", &Technique::rate, "Where lighting is evaluated.",
                     {{"pixel", "At every pixel."},
                      {"vertex", "At vertices, and blended between them (Gouraud)."},
                      {"flat", "Once a triangle."},
                      {"split", "At vertices, with triangles split where highlights cross them."},
                      {"segment", "At the ends of scanline segments. CPU only."},
                      {"hybrid", "At every pixel, with highlights only where they can fall."},
                      {"adaptive-1d", "Along scanlines, more often where light changes. CPU only."},
                      {"adaptive", "On a grid, refined where light or shape changes."}}),
        numberOption("step", &Technique::step, 2, 64, "Pixels between regular samples; a power of two.",
                     unused::step),
        numberOption("threshold", &Technique::threshold, 0, 1,
                     "The difference in light past which more samples are taken.", unused::threshold),
        choiceOption("test", &Technique::test, "What the threshold is applied to.",
                     {{"sum", "The summed colour."}, {"light", "Each light on its own."}}, unused::test),
        choiceOption("fill", &Technique::fill, "How the CPU renderer fills a Gouraud triangle.",
                     {{"gradient", "One gradient a triangle."},
                      {"even-odd", "Even and odd pixels stepped apart."},
                      {"sierpinski", "One quarter shaded and three derived."}},
                     unused::fill),
        choiceOption("cull", &Technique::cull, "Skips lights that cannot matter to a group of triangles.",
                     {{"off", "Every light everywhere."},
                      {"volume", "By each light's sphere and spot cone of influence."},
                      {"cone", "Skips highlights, by the cone of mirror directions."},
                      {"both", "Volume and cone."}}),
        numberOption("epsilon", &Technique::epsilon, 0, 1, "The most light that may be skipped at a point.",
                     unused::epsilon),
        choiceOption("bake", &Technique::bake, "Computes light that does not change only once.",
                     {{"off", "Everything is lit in every frame."},
                      {"static", "Ambient and diffuse light of static lights, for each vertex."},
                      {"occlusion", "The same, with shadows from vertex-to-light visibility."}}),
        farOption(),
        numberOption("far-from", &Technique::farFrom, 0, 1e9,
                     "The distance from the camera to an object's centre past which far is used.",
                     unused::farFrom),
    };
}

}  // namespace

std::span<const Model> builtInModels() {
    static const std::vector<Model> models = {
        {"lambert", "Matte: no highlight.", Lobe::None},
        {"phong", "A highlight about the mirror direction.", Lobe::Mirror, true},
        {"blinn-phong", "A highlight about the half vector, as in fixed-function OpenGL.", Lobe::Half, true},
        {"fake", "Kotsarenko's highlight from the angle to the light alone.", Lobe::Fake},
        {"fast-fake", "The fake highlight without its arc cosine.", Lobe::Fake},
        {"cook-torrance", "Beckmann microfacets, by roughness.", Lobe::Microfacet},
        {"ggx", "glTF's metallic-roughness material.", Lobe::Microfacet},
    };
    return models;
}

std::span<const Option> techniqueOptions() {
    static const std::vector<Option> options = makeOptions();
    return options;
}

std::span<const Choice> debugViews() {
    static const std::vector<Choice> views = {
        {"shaded", "The lit scene."},
        {"diffuse", "Without highlights."},
        {"specular", "Highlights alone."},
        {"normals", "World-space normals, after bump mapping."},
        {"tangents", "World-space tangents."},
        {"uvs", "Texture coordinates: u in red and v in green."},
        {"wireframe", "The edges of the triangles."},
        {"length-error", "How far normalize leaves its vector from unit length: black 1e-5, white 0.1."},
        {"samples", "Lit pixels: edge yellow, regular blue, adaptive magenta. Interpolated ones are grey."},
        {"lights", "The share of the lights that culling keeps: black none, white all."},
        {"specular-skipped", "Blue where no highlight is computed, orange where all are."},
    };
    return views;
}

std::size_t indexOfChoice(std::span<const Choice> choices, std::string_view value, std::string_view what) {
    std::vector<std::string> names;
    for (const Choice& choice : choices) {
        if (choice.name == value) {
            return names.size();
        }
        names.push_back(choice.name);
    }
    throw InputError(fmt::format("unknown {} \"{}\"{}", what, value, suggest(value, names)));
}

const Option* findOption(std::string_view name) {
    for (const Option& option : techniqueOptions()) {
        if (option.name == name) {
            return &option;
        }
    }
    return nullptr;
}

bool isDefault(const Option& option, const Technique& technique) {
    static const Technique defaults;
    return option.get(technique) == option.get(defaults);
}

void resetUnusedOptions(Technique& technique) {
    const Technique defaults;
    // Resetting one option can leave another unused, so go round until nothing changes.
    for (bool changed = true; changed;) {
        changed = false;
        for (const Option& option : techniqueOptions()) {
            if (!isDefault(option, technique) && option.whyUnused(technique)) {
                option.set(technique, option.get(defaults));
                changed = true;
            }
        }
    }
    std::erase_if(technique.arguments,
                  [&](const auto& argument) { return findParameter(technique, argument.first) == nullptr; });
}

}  // namespace shadelab
