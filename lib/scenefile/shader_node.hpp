#pragma once

#include <functional>

#include "io/json_tree.hpp"
#include "scene/shader_node.hpp"

// The "shader" of a node in a scene file.
namespace shadelab {

/// Paths are relative to `folder`.
ShaderNode readShaderNode(const JsonField& field, const std::filesystem::path& folder);

/// Adds what a JSON file with the keys of a shader node holds, but for "file". Throws InputError.
void addInputsFromFile(const std::filesystem::path& path, ShaderNode& node);

/// `reference` spells a source: an absolute path, or builtin:NAME.
JsonTree shaderNodeJson(const ShaderNode& node, const std::function<JsonTree(const std::string&)>& reference);

/// The files on disk that the node was read from.
std::vector<std::filesystem::path> filesOf(const ShaderNode& node);

}  // namespace shadelab
