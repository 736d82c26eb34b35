#pragma once

#include <string_view>

#include "io/json_tree.hpp"
#include "scene/image_shader.hpp"

// Image shaders as people save them. Every failure is an InputError.
namespace shadelab {

constexpr Size kImageShaderSize{1280, 720};

/// By its extension: .glsl, .frag or .fs.
bool isFragmentFile(const std::filesystem::path& path);
/// Whether it holds "renderpass": bare, in "Shader", or as the first of a list.
bool isShadertoyJson(const JsonTree& tree);

std::vector<std::string> builtInShaderNames();

/// A fragment file, Shadertoy's JSON or builtin:NAME. A path is relative to `folder`.
std::shared_ptr<const ImageShader> loadImageShader(std::string_view source,
                                                   const std::filesystem::path& folder = {});

/// The text of the file that ImageShader::source names.
std::string imageShaderText(std::string_view source);

/// An image file or builtin:NAME.
Channel loadChannel(std::string_view source, const std::filesystem::path& folder = {});

/// Fills in the tabs of `shader`. Textures are looked for in `folder`.
void readShadertoyJson(const JsonTree& tree, const std::filesystem::path& folder, ImageShader& shader);

}  // namespace shadelab
