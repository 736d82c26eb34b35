#pragma once

#include <filesystem>
#include <span>
#include <variant>

#include "effect/effect.hpp"
#include "language/glsl_text.hpp"
#include "language/uniforms.hpp"

namespace shadelab {

struct PostChain;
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

/// A file of glsl/models and a row of builtInModels().
struct BuiltInModel {
    /// For Lobe::Fake: the cosine below which the highlight is zero, or less than -1 if there is none.
    float (*highlightCutoff)(const Technique&) = nullptr;
    std::string droppedWhenPrinted;  ///< A parameter that formula=printed does not have.
};

/// What every reflectance model from a file has.
struct ModelCode {
    std::string text;                          ///< As it was written.
    std::shared_ptr<const UserSource> source;  ///< As it is compiled.
    std::vector<ShaderVariable> samplers;
};

/// A user's reflectance().
struct GlslModel : ModelCode {};

/// A user's BRDF(), as BRDF Explorer has it.
struct BrdfModel : ModelCode {};

/// Code of the lab's, whose one sampler reads a table of measurements.
struct MeasuredModel : ModelCode {
    Channel table;
};

/// A user's whole shader, in which the lab lights nothing.
struct WholeShader {
    std::shared_ptr<const Effect> effect;    ///< Null for `source`, which is the scene's own.
    std::shared_ptr<const PostChain> chain;  ///< If it is one, `effect` is that of its last post.
};

/// What colours a pixel, and what the renderers may assume of it.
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

    std::variant<BuiltInModel, GlslModel, BrdfModel, MeasuredModel, WholeShader> kind;
    std::vector<std::filesystem::path> files;  ///< A user's file and all that it includes.
    /// The lab has added a global `shadelab_record` to the code, which Pipeline::record() reads back.
    bool records = false;

    template <typename Kind>
    [[nodiscard]] bool is() const {
        return std::holds_alternative<Kind>(kind);
    }
    /// Null for a built-in model and for a whole shader.
    [[nodiscard]] const ModelCode* code() const;
    /// Null unless it is a whole shader from a file of its own.
    [[nodiscard]] std::shared_ptr<const Effect> effect() const {
        return is<WholeShader>() ? std::get<WholeShader>(kind).effect : nullptr;
    }
    /// It has no narrow lobe, but is not Lambert's either.
    [[nodiscard]] bool isBroad() const { return lobe == Lobe::Fake || (lobe == Lobe::None && !lambertian); }
    [[nodiscard]] const char* entryPoint() const { return is<BrdfModel>() ? "BRDF" : "reflectance"; }
};

/// The MODEL that stands for a scene's own image shader.
constexpr const char* kSourceModel = "source";

std::span<const Model> builtInModels();

/// Whether the text is the path of a user's model or shader, by its extension.
bool isModelPath(std::string_view text);

/// The built-in model of that name, or the user's model, shader or chain that it spells, read afresh.
std::shared_ptr<const Model> loadModel(std::string_view nameOrPath, const std::filesystem::path& folder = {});

/// The library's function for a choice: "power" and "schlick-modified" give powerSchlickModified.
std::string functionFor(std::string prefix, std::string_view choice);

/// GLSL that declares a built-in model's parameters as uniforms, and defines diffuseTerm, specularTerm and
/// reflectance as its own. `withDefaults` writes the uniforms as a user's model would.
std::string entryPointsOf(const Model& model, bool withDefaults);

}  // namespace shadelab
