#include "technique/table.hpp"

#include <fmt/core.h>

#include <cmath>
#include <type_traits>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "technique/debug_view.hpp"

namespace shadelab {
namespace {

using Reason = std::optional<std::string>;
using Unused = Reason (*)(const Technique&);

Reason unless(bool holds, const char* reason) {
    return holds ? std::nullopt : Reason(reason);
}

// Each of these says why an option would have no effect on a technique.
Reason unusedAtVertices(const Technique& technique) {
    return unless(!lightsVertices(technique), "at this rate colours are interpolated, not vectors");
}

Reason bumpUnused(const Technique& technique) {
    return unless(!lightsVertices(technique), "bump mapping needs light computed at each pixel");
}

Reason selfShadowUnused(const Technique& technique) {
    return technique.bump == Bump::Off ? Reason("it is for bump mapping, which is off")
                                       : bumpUnused(technique);
}

Reason unusedWithoutImageLattices(const Technique& technique) {
    return unless(technique.model->is<WholeShader>() && technique.rate == Rate::Adaptive,
                  "it belongs to an image shader at rate=adaptive");
}

Reason unusedWithoutFake(const Technique& technique) {
    return unless(hasLobe(technique, Lobe::Fake), "it belongs to the models fake and fast-fake");
}

Reason unusedWithoutGgx(const Technique& technique) {
    return unless(eitherModel(technique, [](const Model& model) { return model.metallicRoughness; }),
                  "it belongs to the model ggx");
}

Reason unusedWithoutStage(const Technique& technique) {
    return unless(technique.stage == Stage::Auto, "it belongs to stage=auto");
}

Reason unusedWithoutGather(const Technique& technique) {
    return unless(technique.gather != Gather::Off, "it belongs to gather=rough and all");
}

Reason parameterUnused(const Technique& technique, const std::string& name) {
    const auto takes = [&](const Model& model) {
        return model.is<BuiltInModel>() && std::ranges::count(model.parameters, name, &Parameter::name) > 0;
    };
    const auto uses = [&](const Model& model) {
        return takes(model) && (technique.formula != Formula::Printed ||
                                std::get<BuiltInModel>(model.kind).droppedWhenPrinted != name);
    };
    if (eitherModel(technique, takes)) {
        return unless(eitherModel(technique, uses), "the printed formula has the cosine in its place");
    }
    std::vector<std::string> owners;
    for (const Model& model : builtInModels()) {
        if (takes(model)) {
            owners.push_back(model.name);
        }
    }
    return fmt::format("it belongs to the model{} {}", owners.size() > 1 ? "s" : "", join(owners, " and "));
}

Reason viewerUnused(const Technique& technique) {
    const auto looksAtViewer = [&](const Model& model) {
        return model.lobe == Lobe::Fake ? technique.highlight == Highlight::Moving
                                        : model.lobe != Lobe::None || model.reads.contains("V");
    };
    return unless(eitherModel(technique, looksAtViewer), "this model does not depend on the viewer");
}

std::optional<std::string> alwaysUsed(const Technique& /*technique*/) {
    return std::nullopt;
}

template <typename Enum>
Choice named(Enum value, const char* name, const char* help) {
    return {name, help, static_cast<int>(value)};
}

// The field is an enumeration, or holds the choice's name.
template <typename Field>
Option choiceOption(const char* name, Field Technique::*field, const char* help,
                    const std::vector<Choice>& choices, Unused whyUnused = alwaysUsed) {
    Option option{name, help, Option::Kind::Choice, choices};
    option.get = [field, choices = choices](const Technique& technique) {
        if constexpr (std::is_enum_v<Field>) {
            return choiceFor(choices, technique.*field).name;
        } else {
            return technique.*field;
        }
    };
    option.set = [name, field, choices = choices](Technique& technique, std::string_view value) {
        const Choice& choice = choiceNamed(choices, value, name);
        if constexpr (std::is_enum_v<Field>) {
            technique.*field = static_cast<Field>(choice.value);
        } else {
            technique.*field = choice.name;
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

// The parameters of built-in models are options too, so that list, completion and the tuner know them.
Option parameterOption(const Parameter& parameter) {
    Option option{parameter.name, parameter.help, Option::Kind::Real, {}, parameter.min, parameter.max};
    option.get = [&](const Technique& technique) {
        return fmt::format("{}", valueOf(technique, parameter)[0]);
    };
    option.set = [&](Technique& technique, std::string_view value) {
        technique.arguments[parameter.uniform] = {static_cast<float>(
            numberInRange(parameter.name.c_str(), value, parameter.min, parameter.max, false))};
    };
    option.whyUnused = [&](const Technique& technique) { return parameterUnused(technique, parameter.name); };
    return option;
}

// A number follows the option that it belongs to.
std::vector<Option> makeOptions() {
    std::vector<Option> options = {
        choiceOption(
            "power", &Technique::power, "How the highlight's exponent is computed.",
            {{"exact", "The driver's pow()."},
             {"schlick", "One division; a wider tail than exact."},
             {"schlick-modified", "Schlick's fraction with a steeper numerator."},
             {"cosine", "A low power of the cosine of a stretched angle."},
             {"quadratic", "A clamped parabola; the lobe ends early."},
             {"cubic", "A clamped polynomial of degree 3."},
             {"poly8", "A clamped polynomial of degree 8; close to exact."},
             {"squaring", "Repeated multiplication; exact for whole exponents."},
             {"table", "A filtered table of eight-bit values."}},
            [](const Technique& t) {
                return unless(
                    eitherModel(t, [](const Model& model) { return model.usesPower; }),
                    "only phong, blinn-phong and models that call specularPower(t, n) have an exponent");
            }),
        numberOption(
            "k", &Technique::cosineK, 1, 16, "The power of the cosine.",
            [](const Technique& t) { return unless(t.power == "cosine", "it belongs to power=cosine"); }),
        numberOption(
            "entries", &Technique::tableEntries, 2, 16384, "The length of the power table.",
            [](const Technique& t) { return unless(t.power == "table", "it belongs to power=table"); }),
        choiceOption(
            "normalize", &Technique::normalize, "How interpolated unit vectors are restored.",
            {named(Normalize::Exact, "exact", "A reciprocal square root."),
             named(Normalize::None, "none", "Left short, which dims highlights between vertices."),
             named(Normalize::Taylor1, "taylor1", "One term of the series for the reciprocal square root."),
             named(Normalize::Taylor2, "taylor2", "Two terms of the series."),
             named(Normalize::Taylor3, "taylor3", "Three terms of the series."),
             named(Normalize::Cube8, "cube8", "A look-up in an eight-bit cube map."),
             named(Normalize::Cube16, "cube16", "A look-up in a sixteen-bit cube map."),
             named(Normalize::Spherical, "spherical", "Interpolated along the sphere, so never short."),
             named(Normalize::Bisect, "bisect",
                   "Halves a span's angle until linear steps will do. CPU only.")},
            unusedAtVertices),
        numberOption("face", &Technique::cubeFace, 1, 2048, "The side of a cube map face, in texels.",
                     [](const Technique& t) {
                         return unless(t.normalize == Normalize::Cube8 || t.normalize == Normalize::Cube16,
                                       "it belongs to normalize=cube8 and cube16");
                     }),
        numberOption("tolerance", &Technique::tolerance, 0, 1, "The length error at which bisection stops.",
                     [](const Technique& t) {
                         return unless(t.normalize == Normalize::Bisect, "it belongs to normalize=bisect");
                     }),
        choiceOption(
            "space", &Technique::space, "The space in which lighting is computed.",
            {named(Space::World, "world", "L, V and H are exact at each pixel; normalize acts on N."),
             named(Space::Tangent, "tangent", "L, V and H are made at each vertex; normalize acts on them.")},
            unusedAtVertices),
        choiceOption(
            "bump", &Technique::bump, "Whether normal and height maps are used.",
            {named(Bump::Auto, "auto", "Wherever a material has one."), named(Bump::Off, "off", "Never.")},
            bumpUnused),
        choiceOption("self-shadow", &Technique::selfShadow, "How a surface hides a light from its own bumps.",
                     {named(SelfShadow::Ramp, "ramp", "A steep fade, so that pixels do not pop."),
                      named(SelfShadow::Step, "step", "A hard edge."),
                      named(SelfShadow::Off, "off", "Not at all: bumps glint on the dark side.")},
                     selfShadowUnused),
        choiceOption("precision", &Technique::precision, "The numbers of old hardware, or of phones.",
                     {named(Precision::Float, "float", "The device's own floating point."),
                      named(Precision::Fixed9, "fixed9", "Register combiners: eight bits and a sign."),
                      named(Precision::Fixed12, "fixed12", "Twelve-bit colour."),
                      named(Precision::Mediump, "mediump", "Half floats for colours and lighting. GLSL ES only.")}),
        choiceOption("formula", &Technique::formula, "Which form of the fake highlight is used.",
                     {named(Formula::Corrected, "corrected", "With the paper's misprints mended."),
                      named(Formula::Printed, "printed", "As it is printed.")},
                     unusedWithoutFake),
        choiceOption("highlight", &Technique::highlight, "Where the fake highlight comes from.",
                     {named(Highlight::Fixed, "fixed", "The light, whatever the viewer does."),
                      named(Highlight::Moving, "moving", "Midway between the light and the viewer.")},
                     unusedWithoutFake),
        choiceOption("distribution", &Technique::distribution, "The shape of the highlight of ggx.",
            {named(GgxTerms::Distribution::Exact, "exact", "GGX, with its long tail."),
             named(GgxTerms::Distribution::Blinn, "blinn", "Blinn's lobe, with the same peak and energy."),
             named(GgxTerms::Distribution::Poly8, "poly8", "That lobe as a polynomial of degree 8.")}, unusedWithoutGgx),
        choiceOption("visibility", &Technique::visibility, "How the facets of ggx hide each other.",
            {named(GgxTerms::Visibility::Correlated, "correlated", "Height-correlated Smith masking."),
             named(GgxTerms::Visibility::Approximate, "approximate", "The same without its square roots."),
             named(GgxTerms::Visibility::Kelemen, "kelemen", "One division, whatever the roughness.")}, unusedWithoutGgx),
        choiceOption("fresnel", &Technique::fresnel, "How ggx brightens at grazing angles.",
            {named(GgxTerms::Fresnel::Schlick, "schlick", "By a fifth power."),
             named(GgxTerms::Fresnel::Gaussian, "gaussian", "By a spherical Gaussian."),
             named(GgxTerms::Fresnel::None, "none", "Not at all.")}, unusedWithoutGgx),
        choiceOption("viewer", &Technique::viewer, "Where the viewer is taken to be.",
                     {named(Viewer::Local, "local", "At the camera."),
                      named(Viewer::Infinite, "infinite", "Infinitely far, so V is constant.")},
                     viewerUnused),
        choiceOption(
            "rate", &Technique::rate, "Where lighting is evaluated.",
            {named(Rate::Pixel, "pixel", "At every pixel."),
             named(Rate::Vertex, "vertex", "At vertices, and blended between them (Gouraud)."),
             named(Rate::Flat, "flat", "Once a triangle."),
             named(Rate::Split, "split", "At vertices, with triangles split where highlights cross them."),
             named(Rate::Segment, "segment", "At the ends of scanline segments. CPU only."),
             named(Rate::Hybrid, "hybrid", "At every pixel, with highlights only where they can fall."),
             named(Rate::Adaptive1d, "adaptive-1d",
                   "Along scanlines, more often where light changes. CPU only."),
             named(Rate::Adaptive, "adaptive", "On a grid, refined where light or shape changes."),
             named(Rate::Half, "half", "At half the width and height, and scaled up. Image shaders only."),
             named(Rate::Quarter, "quarter", "At a quarter of each, and scaled up. Image shaders only.")}),
        numberOption("step", &Technique::step, 2, 64, "Pixels between regular samples; a power of two.",
                     [](const Technique& t) {
                         return unless(interpolatesPixels(t),
                                       "it belongs to rate=segment, adaptive-1d and adaptive");
                     }),
        numberOption("threshold", &Technique::threshold, 0, 1,
                     "The difference in light past which more samples are taken.",
                     [](const Technique& t) {
                         return unless(interpolatesPixels(t) || t.rate == Rate::Split,
                                       "it belongs to rate=split, segment, adaptive-1d and adaptive");
                     }),
        choiceOption(
            "derivatives", &Technique::derivatives, "How an image shader gets derivatives and mipmap levels.",
            {named(Derivatives::Exact, "exact", "From neighbouring pixels, wherever the picture is rough."),
             named(Derivatives::Scaled, "scaled", "From samples further apart, which needs fewer.")},
            [](const Technique& t) {
                return t.refineBy == RefineBy::Cells ? Reason("refine-by=cells always has true derivatives")
                                                     : unusedWithoutImageLattices(t);
            }),
        choiceOption("refine-by", &Technique::refineBy, "What is shaded where an image shader is rough.",
                     {named(RefineBy::Points, "points", "Only new points, for the fewest samples."),
                      named(RefineBy::Cells, "cells", "Whole cells, in half as many passes.")},
                     unusedWithoutImageLattices),
        choiceOption("tabs", &Technique::tabs, "Which of an image shader's passes the rate applies to.",
                     {named(Tabs::All, "all", "All but the buffers that feed back."),
                      named(Tabs::Image, "image", "The image alone."),
                      named(Tabs::Buffers, "buffers", "The buffers alone.")},
                     [](const Technique& t) {
                         return unless(t.model->is<WholeShader>() && t.rate != Rate::Pixel,
                                       "it belongs to an image shader at rate=adaptive, half or quarter");
                     }),
        // No uniform of a user's can have a name with a hyphen.
        choiceOption("keep-alpha", &Technique::keepAlpha, "Whether the picture has a whole shader's own alpha.",
                     {named(KeepAlpha::Off, "off", "It is opaque."),
                      named(KeepAlpha::On, "on", "It has that alpha, at any rate.")},
                     [](const Technique& t) {
                         return unless(t.model->is<WholeShader>(), "it belongs to a whole shader");
                     }),
        choiceOption("y-axis", &Technique::yAxis, "Which way y runs in a whole shader's pixels and textures.",
                     {named(YAxis::Up, "up", "From the bottom, as in OpenGL and on Shadertoy."),
                      named(YAxis::Down, "down", "From the top, as in Ghostty on macOS.")},
                     [](const Technique& t) {
                         return unless(t.model->is<WholeShader>(), "it belongs to a whole shader");
                     }),
        choiceOption("fixed-inputs", &Technique::fixedInputs, "Whether a preset's parameters are baked into its code.",
                     {named(FixedInputs::Off, "off", "They are uniforms, and stay adjustable."),
                      named(FixedInputs::On, "on", "They are constants, which a compiler folds.")},
                     [](const Technique& t) {
                         return unless(t.model->is<WholeShader>(), "it belongs to a preset");
                     }),
        choiceOption("stage", &Technique::stage, "Whether a whole shader's work is moved to where it runs less often.",
                     {named(Stage::Off, "off", "Its passes are as they were written."),
                      named(Stage::Auto, "auto", "To added passes and the vertex shader, wherever that is cheaper.")},
                     [](const Technique& t) {
                         return unless(t.model->is<WholeShader>(), "it belongs to a whole shader");
                     }),
        choiceOption("stage-for", &Technique::stageFor, "Whose prices decide which moves pay.",
                     {named(StageFor::Desktop, "desktop", "A desktop's GPU, where taps are slow but overlap with arithmetic."),
                      named(StageFor::Mobile, "mobile", "A handheld's GPU, where a tap costs a few operations. GLSL presets then get no float targets."),
                      named(StageFor::Software, "software", "llvmpipe, where taps and transcendental functions are costly.")},
                     unusedWithoutStage),
        choiceOption("stage-format", &Technique::stageFormat, "What a preset's own float targets hold.",
                     {named(StageFormat::Declared, "declared", "Floats."),
                      named(StageFormat::Rgba8, "rgba8", "8 bits from 0 to 1, unless their values are signed or feed back.")},
                     unusedWithoutStage),
        numberOption("stage-error", &Technique::stageError, 0, 16,
                     "The error that the rounding of stored values may add to a pass, in levels of 8 bits.", unusedWithoutStage),
        choiceOption("test", &Technique::test, "What the threshold is applied to.",
                     {named(AdaptiveTest::Sum, "sum", "The summed colour."),
                      named(AdaptiveTest::PerLight, "light", "Each light on its own.")},
                     [](const Technique& t) {
                         return unless(t.rate == Rate::Adaptive1d, "it belongs to rate=adaptive-1d");
                     }),
        choiceOption(
            "fill", &Technique::fill, "How the CPU renderer fills a Gouraud triangle.",
            {named(Fill::Gradient, "gradient", "One gradient a triangle."),
             named(Fill::EvenOdd, "even-odd", "Even and odd pixels stepped apart."),
             named(Fill::Sierpinski, "sierpinski", "One quarter shaded and three derived.")},
            [](const Technique& t) { return unless(t.rate == Rate::Vertex, "it belongs to rate=vertex"); }),
        choiceOption("cull", &Technique::cull, "Skips lights that cannot matter to a group of triangles.",
                     {named(Cull::Off, "off", "Every light everywhere."),
                      named(Cull::Volume, "volume", "By each light's sphere and spot cone of influence."),
                      named(Cull::Cone, "cone", "Skips highlights, by the cone of mirror directions."),
                      named(Cull::Both, "both", "Volume and cone.")}),
        numberOption("epsilon", &Technique::epsilon, 0, 1, "The most light that may be skipped at a point.",
                     [](const Technique& t) {
                         return unless(t.cull != Cull::Off || t.rate == Rate::Hybrid,
                                       "it belongs to cull and to rate=hybrid");
                     }),
        choiceOption(
            "bake", &Technique::bake, "Computes light that does not change only once.",
            {named(Bake::Off, "off", "Everything is lit in every frame."),
             named(Bake::Static, "static", "Ambient and diffuse light of static lights, for each vertex."),
             named(Bake::Occlusion, "occlusion", "The same, with shadows from vertex-to-light visibility.")}),
        choiceOption("environment", &Technique::environment, "How a scene's environment lights it.",
            {named(EnvironmentLight::SplitSum, "split-sum", "Spherical harmonics, a prefiltered map and a look-up table."),
             named(EnvironmentLight::Analytic, "analytic", "The same, with a fit in place of the table."),
             named(EnvironmentLight::Sampled, "sampled", "Integrates the model itself: the reference, and how your own is lit."),
             named(EnvironmentLight::Off, "off", "Not at all.")}),
        numberOption("samples", &Technique::environmentSamples, 1, kMostEnvironmentSamples, "The directions that are integrated at each point.",
                     [](const Technique& t) {
                         const auto samples = [&](const Model& model) { return environmentLightOf(t, model) == EnvironmentLight::Sampled; };
                         return unless(eitherModel(t, samples), "it belongs to environment=sampled");
                     }),
        choiceOption("gather", &Technique::gather, "Merges many point lights into a few at each vertex. OpenGL only.",
            {named(Gather::Off, "off", "Each pixel adds every light."),
             named(Gather::Rough, "rough", "On surfaces whose highlights are broad."),
             named(Gather::All, "all", "On glossy surfaces too.")}),
        numberOption("directions", &Technique::directions, 0, 8, "The lights that the point lights are merged into.", unusedWithoutGather),
        numberOption("deviation", &Technique::deviation, 0, 1, "An edge is halved if the root of brightness would err by more than this along it.", unusedWithoutGather),
        choiceOption("share", &Technique::share, "Lets neighbouring pixels share the work of the point lights. OpenGL only.",
            {named(Share::Off, "off", "Each pixel adds every light."),
             named(Share::Quad, "quad", "Each pixel of a 2x2 quad adds a quarter of them.")}),
        numberOption("spread", &Technique::spread, 0, 100, "A quad whose normals differ by more than this many widths of the highlight is lit exactly.",
            [](const Technique& t) { return unless(t.share != Share::Off, "it belongs to share=quad"); }),
        choiceOption("prepass", &Technique::prepass, "Whether depth is drawn first, so that hidden pixels are not lit. OpenGL only.",
            {named(Prepass::Auto, "auto", "From eight lights on, or with a sampled environment."),
             named(Prepass::On, "on", "Always."),
             named(Prepass::Off, "off", "Never, which suits a tiling GPU.")},
            [](const Technique& t) { return unless(t.rate == Rate::Pixel || t.rate == Rate::Hybrid, "it belongs to rate=pixel and hybrid"); }),
        choiceOption("loops", &Technique::loops, "How the code goes through the lights. OpenGL only.",
            {named(Loops::Auto, "auto", "A loop for three or more of a kind."),
             named(Loops::Unrolled, "unrolled", "A call for each light."),
             named(Loops::Rolled, "rolled", "A loop for each kind.")},
            [](const Technique& t) { return unless((t.cull == Cull::Off && t.rate != Rate::Hybrid) || t.gather != Gather::Off, "a culled list of lights is always a loop"); }),
        choiceOption("constants", &Technique::constants, "What is compiled into the shaders. OpenGL only.",
            {named(Constants::Off, "off", "Nothing: all values are uniforms."),
             named(Constants::Materials, "materials", "Each material's colours and gloss."),
             named(Constants::Lights, "lights", "The lights that do not move, and the values that all lights of a loop have in common."),
             named(Constants::Both, "both", "Materials and lights.")}),
        farOption(),
        numberOption(
            "far-from", &Technique::farFrom, 0, 1e9,
            "The distance from the camera to an object's centre past which far is used.",
            [](const Technique& t) { return unless(t.farModel != nullptr, "it belongs to far=MODEL"); }),
    };
    const auto find = [&](std::string_view name) { return std::ranges::find(options, name, &Option::name); };
    for (const char* name : {"tolerance", "threshold", "epsilon", "spread", "deviation"}) {
        find(name)->isTolerance = true;
    }
    find("samples")->isEffort = true;
    for (const Model& model : builtInModels()) {
        for (const Parameter& parameter : model.parameters) {
            if (find(parameter.name) == options.end()) {
                options.insert(find("highlight"), parameterOption(parameter));
            }
        }
    }
    const glsl::Names ofShaders = {"rate",      "derivatives",  "refine-by",   "tabs",      "keep-alpha",
                                   "y-axis",    "fixed-inputs", "step",        "threshold", "stage",
                                   "stage-for", "stage-error",  "stage-format"};
    for (Option& option : options) {
        if (!ofShaders.contains(option.name)) {
            option.whyUnused = [ofLighting = option.whyUnused,
                                isPrecision = option.name == "precision"](const Technique& technique) {
                return technique.model->is<WholeShader>() && (!isPrecision || usesFixedPoint(technique))
                           ? Reason("it belongs to the lab's lighting, not to a whole shader")
                           : ofLighting(technique);
            };
        }
    }
    return options;
}

const Technique& defaultsFor(const Technique& technique) {
    static const Technique ofLighting;
    static const Technique ofShaders = plainTechnique(loadModel(kSourceModel));
    return technique.model->is<WholeShader>() ? ofShaders : ofLighting;
}

// A uniform's numbers can change between frames. A define, a texture or a source cannot.
std::map<std::string, ShaderSetting> fixedSettings(const Technique& technique) {
    std::map<std::string, ShaderSetting> fixed = technique.settings;
    std::erase_if(fixed, [](const auto& item) {
        return !item.second.channel && !item.second.namesSource() && !item.first.starts_with(kDefinePrefix);
    });
    return fixed;
}

}  // namespace

std::span<const Option> techniqueOptions() {
    static const std::vector<Option> options = makeOptions();
    return options;
}

std::span<const Choice> debugViews() {
    static const std::vector<Choice> views = {
        named(DebugView::Shaded, "shaded", "The lit scene."),
        named(DebugView::Diffuse, "diffuse", "Without highlights."),
        named(DebugView::Specular, "specular", "Highlights alone."),
        named(DebugView::Normals, "normals", "World-space normals, after bump mapping."),
        named(DebugView::Tangents, "tangents", "World-space tangents."),
        named(DebugView::Uvs, "uvs", "Texture coordinates: u in red and v in green."),
        named(DebugView::Wireframe, "wireframe", "The edges of the triangles."),
        named(DebugView::LengthError, "length-error",
              "How far normalize leaves its vector from unit length: black 1e-5, white 0.1."),
        named(DebugView::Samples, "samples",
              "Lit pixels: edge yellow, regular blue, adaptive magenta. Interpolated ones are grey."),
        named(DebugView::Lights, "lights",
              "The share of the lights that culling keeps: black none, white all."),
        named(DebugView::SpecularSkipped, "specular-skipped",
              "Blue where no highlight is computed, orange where all are."),
    };
    return views;
}

const Choice& choiceNamed(std::span<const Choice> choices, std::string_view value, std::string_view what) {
    if (const Choice* choice = findBy(choices, value, &Choice::name)) {
        return *choice;
    }
    throw InputError(fmt::format("unknown {} \"{}\"{}", what, value, suggest(value, namesOfRows(choices))));
}

const Option* findOption(std::string_view name) {
    return findBy(techniqueOptions(), name, &Option::name);
}

std::string spelled(const char* option, const Technique& technique) {
    return fmt::format("{}={}", option, findOption(option)->get(technique));
}

bool isDefault(const Option& option, const Technique& technique) {
    return option.get(technique) == option.get(defaultsFor(technique));
}

void resetUnusedOptions(Technique& technique) {
    const Technique& defaults = defaultsFor(technique);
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
    std::map<std::string, std::vector<float>> kept;
    for (const Parameter* parameter : parametersOf(technique)) {
        if (valueOf(technique, *parameter) != parameter->initial) {
            kept[parameter->uniform] = valueOf(technique, *parameter);
        }
    }
    technique.arguments = std::move(kept);
    std::erase_if(technique.settings, [&](const auto& item) {
        return !technique.model->is<WholeShader>() && !hasSampler(technique, item.first);
    });
}

bool canRetune(const Technique& from, const Technique& to) {
    const auto agrees = [&](const Option& option) {
        return option.kind == Option::Kind::Real || option.get(from) == option.get(to);
    };
    return from.model == to.model && from.farModel == to.farModel && from.vertex == to.vertex &&
           from.stageError == to.stageError && fixedSettings(from) == fixedSettings(to) &&
           std::all_of(techniqueOptions().begin(), techniqueOptions().end(), agrees);
}

}  // namespace shadelab
