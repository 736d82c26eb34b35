#pragma once

#include "technique/technique.hpp"

// Post-processes over another technique's picture. The chain is one whole shader to the rest of the lab, and
// is spelled "SCENE | POST | POST | OPTIONS". The options at the end are the chain's own, and reach every
// post.
namespace shadelab {

constexpr std::string_view kPostSeparator = " | ";

struct PostChain {
    Technique scene;               ///< What draws the first picture.
    std::vector<Technique> posts;  ///< Whole shaders from files, in the order that they run.
};

/// Null for a technique without post-processes.
const PostChain* chainOf(const Technique& technique);
/// What draws the scene: the technique itself, unless it is a chain.
const Technique& sceneTechniqueOf(const Technique& technique);

std::shared_ptr<const Model> chainModel(PostChain chain);
/// Reads "SCENE | POST...". Throws InputError.
std::shared_ptr<const Model> loadChain(std::string_view text, const std::filesystem::path& folder);

/// A technique's text with these post-processes at the end of its chain.
std::string withPosts(std::string_view technique, std::span<const std::string> posts);
/// Where the chain's own options start, after their separator, or npos if the text has none.
std::size_t startOfChainOptions(std::string_view text);

/// One file's passes: a technique's whole shader, or one of its post-processes.
struct ShaderPart {
    Technique technique;     ///< A post that has no rate of its own has the chain's.
    Effect effect;           ///< With the vertex stage that the technique names.
    bool hasMeshes = false;  ///< For drawingOf().
    std::size_t post = 0;    ///< Its place in a chain, from 1.
};

/// Each post of a chain, or the whole shader, or nothing for a reflectance model.
std::vector<ShaderPart> shaderPartsOf(const Technique& technique, const ShaderNode& node);

/// A preset whose parameters start at the values that the technique or the scene gives them.
Effect withGivenParameters(Effect effect, const Technique& technique, const ShaderNode& node);

/// Whether the technique draws every pixel, so that alpha does not say what the meshes cover.
bool fillsPicture(const Technique& technique, const ShaderNode& node);

}  // namespace shadelab
