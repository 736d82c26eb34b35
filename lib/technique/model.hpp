#pragma once

#include <filesystem>
#include <span>

#include "language/glsl_text.hpp"
#include "language/uniforms.hpp"
#include "scene/image_shader.hpp"

namespace shadelab {

struct Technique;

/// What shapes a model's highlight, which decides what can be approximated or bounded.
enum class Lobe {
    None,        ///< No highlight.
    Mirror,      ///< specularPower(R.V)
    Half,        ///< specularPower(N.H)
    Fake,        ///< A function of N.L.
    Microfacet,  ///< A distribution about H, with no bound on its height.
    Unknown,     ///< A user's.
};

/// A reflectance model. A built-in one is a file of glsl/models and a row of builtInModels().
struct Model {
    std::string name;  ///< A built-in's is that of its file; a user's is the path as given.
    std::string help;
    Lobe lobe = Lobe::None;
    glsl::Names reads;                  ///< The members of Surface that its code reads, besides N.
    std::vector<Parameter> parameters;  ///< A built-in's terms take them as arguments, in this order.

    bool usesPower = false;          ///< It calls specularPower.
    bool lambertian = true;          ///< Its diffuse term is the diffuse colour times N.L.
    bool brightAtGrazing = false;    ///< Its diffuse term may be more than that.
    bool metallicRoughness = false;  ///< As in glTF: alpha = roughness^2, Fresnel dims the diffuse term, and
                                     ///< the diffuse colour tints a metal's highlight.
    bool unlit = false;
    /// For Lobe::Fake: the cosine below which the highlight is zero, or less than -1 if there is none.
    float (*highlightCutoff)(const Technique&) = nullptr;
    std::string droppedWhenPrinted;  ///< A parameter that formula=printed does not have.

    std::shared_ptr<const UserSource> source;  ///< Null for a built-in model.
    bool isBrdf = false;  ///< The source defines BRDF(), as BRDF Explorer has it, and not reflectance().
    std::vector<std::filesystem::path> files;  ///< A user's file and all that it includes.

    std::string text;  ///< Of a user's file.
    std::vector<ShaderVariable> samplers;
    std::optional<Channel> measurements;  ///< What the one sampler of a measured BRDF reads.
    /// The lab has added a global `shadelab_record` to the code, which Pipeline::record() reads back.
    bool records = false;

    bool isShader = false;                      ///< A whole fragment shader, in which the lab lights nothing.
    std::shared_ptr<const ImageShader> shader;  ///< Null for `source`, which is the scene's own.

    /// It has no narrow lobe, but is not Lambert's either.
    [[nodiscard]] bool isBroad() const { return lobe == Lobe::Fake || (lobe == Lobe::None && !lambertian); }
    [[nodiscard]] const char* entryPoint() const { return isBrdf ? "BRDF" : "reflectance"; }
};

/// The MODEL that stands for a scene's own image shader.
constexpr const char* kSourceModel = "source";

std::span<const Model> builtInModels();

/// The built-in model of that name, or the user's model or shader at that path, read afresh.
std::shared_ptr<const Model> loadModel(std::string_view nameOrPath, const std::filesystem::path& folder = {});

/// The library's function for a choice: "power" and "schlick-modified" give powerSchlickModified.
std::string functionFor(std::string prefix, std::string_view choice);

/// GLSL that declares a built-in model's parameters as uniforms, and defines diffuseTerm, specularTerm and
/// reflectance as its own. `withDefaults` writes the uniforms as a user's model would.
std::string entryPointsOf(const Model& model, bool withDefaults);

}  // namespace shadelab
