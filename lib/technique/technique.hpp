#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "language/uniforms.hpp"

namespace shadelab {

enum class RendererKind { Gl, Cpu };

// The enumerators of an axis are in the order of its choices in the table.
enum class Normalize { Exact, None, Taylor1, Taylor2, Taylor3, Cube8, Cube16, Spherical, Bisect };
enum class Space { World, Tangent };
enum class Bump { Auto, Off };
enum class SelfShadow { Ramp, Step, Off };
enum class Precision { Float, Fixed9, Fixed12 };
enum class Formula { Corrected, Printed };
enum class Highlight { Fixed, Moving };
enum class Viewer { Local, Infinite };
enum class Rate { Pixel, Vertex, Flat, Split, Segment, Hybrid, Adaptive1d, Adaptive };
enum class AdaptiveTest { Sum, PerLight };
enum class Fill { Gradient, EvenOdd, Sierpinski };
enum class Cull { Off, Volume, Cone, Both };
enum class Bake { Off, Static, Occlusion };

/// What shapes a model's highlight, which decides what can be approximated or bounded.
enum class Lobe {
    None,        ///< No highlight.
    Mirror,      ///< specularPower(R.V)
    Half,        ///< specularPower(N.H)
    Fake,        ///< A function of N.L.
    Microfacet,  ///< A distribution about H, with no bound on its height.
    Unknown,     ///< A user's.
};

struct Model {
    std::string name;  ///< A built-in's is that of its file in glsl/models; a user's is the path as given.
    std::string help;
    Lobe lobe = Lobe::None;
    bool usesPower = false;   ///< It calls specularPower.
    bool usesDiffuse = true;  ///< It reads Surface::diffuse.

    std::shared_ptr<const UserSource> source;  ///< Null for a built-in model.
    bool isBrdf = false;  ///< The source defines BRDF(), as BRDF Explorer has it, and not reflectance().
    std::vector<Parameter> parameters;
    std::vector<std::filesystem::path> files;  ///< A user's file and all that it includes.
};

/// The built-in model of that name, or the .glsl or .brdf file at that path, read afresh.
std::shared_ptr<const Model> loadModel(std::string_view nameOrPath, const std::filesystem::path& folder = {});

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
    Highlight highlight = Highlight::Fixed;
    Viewer viewer = Viewer::Local;
    Rate rate = Rate::Pixel;
    AdaptiveTest test = AdaptiveTest::Sum;
    Fill fill = Fill::Gradient;
    Cull cull = Cull::Off;
    Bake bake = Bake::Off;
    std::shared_ptr<const Model> farModel;  ///< Null without level of detail.

    int cosineK = 3;
    int tableEntries = 256;
    int cubeFace = 64;
    int step = 8;  ///< Pixels; a power of two.

    // Continuous parameters: Pipeline::retune changes these without compiling anything.
    float p0 = 0.2F;
    float k0 = 0.5F;
    float gamma = 0.9F;
    float threshold = 0.085F;
    float tolerance = 0.001F;  ///< The length error at which normalize=bisect stops.
    float epsilon = 0.0005F;   ///< The most linear light, over all lights, that culling drops at a point.
    float farFrom = 10;
    std::map<std::string, std::vector<float>> arguments;  ///< For Model::parameters, by name.
};

/// Reads MODEL[,option=value]...; a model's path is relative to `folder`. Throws InputError, also for a
/// combination that means nothing.
Technique parseTechnique(std::string_view text, const std::filesystem::path& folder = {});

/// The shortest text that parses to this technique.
std::string toString(const Technique& technique);

/// Why the combination means nothing or, given a renderer, why that one cannot draw it.
std::optional<std::string> whyRefused(const Technique& technique,
                                      std::optional<RendererKind> renderer = std::nullopt);

/// The parameter of that name in either of the technique's models, or null.
const Parameter* findParameter(const Technique& technique, std::string_view name);
/// The technique's argument for a parameter, or else the parameter's initial value.
const std::vector<float>& valueOf(const Technique& technique, const Parameter& parameter);

/// Whether light is computed at vertices (or once a triangle) and blended across triangles.
inline bool lightsVertices(const Technique& technique) {
    return technique.rate == Rate::Vertex || technique.rate == Rate::Flat || technique.rate == Rate::Split;
}

/// The no-lighting floor: the same geometry and textures in their diffuse colour.
Technique unlitTechnique();
inline bool isUnlit(const Model& model) {
    return model.name == "unlit";
}

}  // namespace shadelab
