#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scene/scene.hpp"

namespace shadelab {

struct BuiltInScene {
    std::string name;
    std::string description;
};

/// Those of meshes.
std::vector<BuiltInScene> builtInScenes();
std::vector<BuiltInScene> builtInShaders();
/// Both kinds.
std::vector<BuiltInScene> builtInNames();

Scene sceneOfEffect(std::shared_ptr<const Effect> effect);

/// What the command line may set in place of a scene's own keys.
struct SceneOverrides {
    std::optional<UpAxis> up;
    std::string environment;  ///< kStudio, a file, or "none". Empty keeps the scene's.
    std::optional<float> environmentIntensity;
    std::optional<float> environmentRotation;
    bool showsEnvironment = false;
    std::optional<Tonemap> tonemap;
    std::optional<float> exposure;
};

/// Opens a built-in name, a scene file, an image shader or a model. A bare model is lit, and framed whole for
/// `size`.
Scene loadScene(std::string_view nameOrPath, std::optional<Size> size = std::nullopt,
                const SceneOverrides& overrides = {});

/// Reads the text of a scene file, or of an effect; paths in it are relative to `folder`, and errors
/// cite `name`.
Scene parseScene(std::string_view json, const std::filesystem::path& folder = {},
                 const std::string& name = "scene", std::optional<UpAxis> up = std::nullopt);

void saveScene(const Scene& scene, const std::filesystem::path& path);

}  // namespace shadelab
