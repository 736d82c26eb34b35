#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "scene/scene.hpp"

namespace shadelab {

struct LoadedModel {
    Node root;                                 ///< In the file's own coordinates.
    std::vector<std::filesystem::path> files;  ///< Every file that was read for it.
};

/// Whether the extension is one of .obj, .gltf, .glb, .ply and .stl.
bool isModelFile(const std::filesystem::path& path);
LoadedModel readModel(const std::filesystem::path& path);
/// The same for a file that is already in memory. `path` gives its format, its name and its folder.
LoadedModel parseModel(std::string bytes, const std::filesystem::path& path);

}  // namespace shadelab
