#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scene/scene.hpp"
#include "technique/ggx_terms.hpp"
#include "technique/model.hpp"

namespace shadelab {

enum class Normalize { Exact, None, Taylor1, Taylor2, Taylor3, Cube8, Cube16, Spherical, Bisect };
enum class Space { World, Tangent };
enum class Bump { Auto, Off };
enum class SelfShadow { Ramp, Step, Off };
enum class Precision { Float, Fixed9, Fixed12, Mediump };
enum class Formula { Corrected, Printed };
enum class Highlight { Fixed, Moving };
enum class Viewer { Local, Infinite };
enum class Rate { Pixel, Vertex, Flat, Split, Segment, Hybrid, Adaptive1d, Adaptive, Half, Quarter };
enum class Derivatives { Exact, Scaled };
enum class RefineBy { Points, Cells };

enum class Tabs { All, Image, Buffers };
enum class KeepAlpha { Off, On };
enum class YAxis { Up, Down };
enum class FixedInputs { Off, On };
enum class Stage { Off, Auto };
enum class StageFor { Desktop, Mobile, Software };
enum class StageFormat { Declared, Rgba8 };
enum class AdaptiveTest { Sum, PerLight };
enum class Fill { Gradient, EvenOdd, Sierpinski };
enum class Cull { Off, Volume, Cone, Both };
enum class Bake { Off, Static, Occlusion };
enum class Gather { Off, Rough, All };
enum class Share { Off, Quad };
enum class Prepass { Auto, On, Off };
enum class Loops { Auto, Unrolled, Rolled };
enum class Constants { Off, Materials, Lights, Both };
enum class EnvironmentLight { SplitSum, Analytic, Sampled, Off };

/// NAME=VALUE for a model's sampler, or for a whole shader. What it means is known only once the shader has
/// been read with its defines.
struct ShaderSetting {
    std::string text;
    std::optional<Channel> channel;  ///< If the text names an image.

    [[nodiscard]] bool namesSource() const { return text.starts_with('@'); }
    bool operator==(const ShaderSetting&) const = default;
};

constexpr std::string_view kDefinePrefix = "define.";

/// A way of lighting: one point on the axes of technique/table.hpp.
struct Technique {
    std::shared_ptr<const Model> model = loadModel("blinn-phong");
    std::string power = "exact";  ///< The name of a file in glsl/power.
    Normalize normalize = Normalize::Exact;
    Space space = Space::World;
    Bump bump = Bump::Auto;
    SelfShadow selfShadow = SelfShadow::Ramp;
    Precision precision = Precision::Float;
    Formula formula = Formula::Corrected;
    GgxTerms::Distribution distribution = GgxTerms::Distribution::Exact;
    GgxTerms::Visibility visibility = GgxTerms::Visibility::Correlated;
    GgxTerms::Fresnel fresnel = GgxTerms::Fresnel::Schlick;
    Highlight highlight = Highlight::Fixed;
    Viewer viewer = Viewer::Local;
    Rate rate = Rate::Pixel;
    Derivatives derivatives = Derivatives::Exact;
    RefineBy refineBy = RefineBy::Points;

    Tabs tabs = Tabs::All;
    KeepAlpha keepAlpha = KeepAlpha::Off;
    YAxis yAxis = YAxis::Up;
    FixedInputs fixedInputs = FixedInputs::Off;
    Stage stage = Stage::Off;
    StageFor stageFor = StageFor::Desktop;
    StageFormat stageFormat = StageFormat::Declared;
    AdaptiveTest test = AdaptiveTest::Sum;
    Fill fill = Fill::Gradient;
    Cull cull = Cull::Off;
    Bake bake = Bake::Off;
    EnvironmentLight environment = EnvironmentLight::SplitSum;
    Gather gather = Gather::Off;
    Share share = Share::Off;
    Prepass prepass = Prepass::Auto;
    Loops loops = Loops::Auto;
    Constants constants = Constants::Off;
    std::shared_ptr<const Model> farModel;   ///< Null without level of detail.
    std::shared_ptr<const CodeText> vertex;  ///< From vertex=FILE. It has no text for vertex=none.

    int cosineK = 3;
    int tableEntries = 256;
    int cubeFace = 64;
    int environmentSamples = 512;
    int directions = 4;
    int step = 8;             ///< Pixels; a power of two.
    float stageError = 0.1F;  ///< In levels of 8 bits.

    // Continuous parameters: Pipeline::retune changes these without compiling anything.
    float threshold = 0.085F;
    float tolerance = 0.001F;  ///< The length error at which normalize=bisect stops.
    float epsilon = 0.0005F;   ///< The most linear light, over all lights, that culling drops at a point.
    float spread = 0.5F;       ///< In widths of the lobe.
    float deviation = 0.015F;  ///< In the root of brightness.
    float farFrom = 10;
    std::map<std::string, std::vector<float>> arguments;  ///< By Parameter::uniform.
    std::map<std::string, ShaderSetting> settings;        ///< By a uniform's name, or by define.NAME.
};

/// The model with every option at its default, or as its file has it.
Technique plainTechnique(std::shared_ptr<const Model> model);
/// "source" for an image shader, with any options that its file holds, and otherwise "blinn-phong".
std::string defaultTechniqueFor(const Scene& scene);

/// The technique's own effect, or the scene's for `source`. Null for a reflectance model.
std::shared_ptr<const Effect> effectOf(const Technique& technique, const ShaderNode& node);

/// Whether a shader that the technique draws in this scene has buffers that feed back.
bool feedsBack(const Technique& technique, const Scene& scene);

/// Those that its models and its vertex stage were read from.
std::vector<std::filesystem::path> filesOf(const Technique& technique);

/// Reads MODEL[,option=value]..., or a chain of post_chain.hpp. A model's path is relative to `folder`.
/// Throws InputError, also for a combination that means nothing.
Technique parseTechnique(std::string_view text, const std::filesystem::path& folder = {});

std::vector<Technique> parseEach(const std::vector<std::string>& texts);
/// The shortest text that parses to this technique.
std::string toString(const Technique& technique);

/// Why the combination means nothing, if so.
std::optional<std::string> whyRefused(const Technique& technique);
/// Why the technique cannot draw this kind of scene, if so.
std::optional<std::string> whyRefused(const Technique& technique, const ShaderNode& node);

/// Those of both of the technique's models.
std::vector<const Parameter*> parametersOf(const Technique& technique);
/// The parameter of that name in a user's model, or null. Those of built-in models are found as options.
const Parameter* findParameter(const Technique& technique, std::string_view name);
/// Whether one of the technique's reflectance models has a sampler of that name.
bool hasSampler(const Technique& technique, std::string_view name);

/// Sets a uniform of a user's model or shader.
void setUniform(Technique& technique, const std::string& name, const std::vector<float>& values);

/// The technique's argument for a parameter, or else the parameter's initial value.
const std::vector<float>& valueOf(const Technique& technique, const Parameter& parameter);
/// The same for a built-in model's parameter, by its name.
float argumentOf(const Technique& technique, std::string_view name);

template <typename Predicate>
bool eitherModel(const Technique& technique, const Predicate& holds) {
    return holds(*technique.model) || (technique.farModel && holds(*technique.farModel));
}

inline bool hasLobe(const Technique& technique, Lobe lobe) {
    return eitherModel(technique, [&](const Model& model) { return model.lobe == lobe; });
}

/// Nothing is known of a user's lobe, so only sampling can light it.
inline EnvironmentLight environmentLightOf(const Technique& technique, const Model& model) {
    return model.code() != nullptr && technique.environment != EnvironmentLight::Off
               ? EnvironmentLight::Sampled
               : technique.environment;
}

/// Whether light is computed at vertices (or once a triangle) and blended across triangles.
inline bool lightsVertices(const Technique& technique) {
    return technique.rate == Rate::Vertex || technique.rate == Rate::Flat || technique.rate == Rate::Split;
}

/// Whether light is computed at some pixels and interpolated at the rest.
inline bool interpolatesPixels(const Technique& technique) {
    return technique.rate == Rate::Segment || technique.rate == Rate::Adaptive1d ||
           technique.rate == Rate::Adaptive;
}

inline bool usesFixedPoint(const Technique& technique) {
    return technique.precision == Precision::Fixed9 || technique.precision == Precision::Fixed12;
}

inline bool freezesMaterials(const Technique& technique) {
    return technique.constants == Constants::Materials || technique.constants == Constants::Both;
}

inline bool freezesLights(const Technique& technique) {
    return technique.constants == Constants::Lights || technique.constants == Constants::Both;
}

/// The no-lighting floor: the same geometry and textures in their diffuse colour.
Technique unlitTechnique();

}  // namespace shadelab
