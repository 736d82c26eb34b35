#pragma once

#include <filesystem>
#include <vector>

#include "io/files.hpp"
#include "shadergen/shader_spec.hpp"

namespace shadelab {

/// Writes the shaders that draw this frame with this technique, their look-up textures, inputs.json with
/// every input and its value in the frame, frame.json with the passes, inputs.md, which says how to use them,
/// and a page that plays them. Returns the files.
std::vector<std::filesystem::path> exportShaders(const Frame& frame, Size size, const Technique& technique,
                                                 Dialect dialect, const std::filesystem::path& folder);
/// The same, but hands the files to `sink`.
std::vector<std::filesystem::path> exportShaders(const Frame& frame, Size size, const Technique& technique,
                                                 Dialect dialect, const std::filesystem::path& folder,
                                                 const FileSink& sink);

}  // namespace shadelab
