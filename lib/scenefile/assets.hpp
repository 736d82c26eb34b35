#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "scene/scene.hpp"

namespace shadelab {

/// The models and images that one scene refers to. Each is read once, however often it is used.
class SceneAssets {
public:
    /// Makes `node` show a model: sets its source, and adds a copy with materials of its own as a child.
    void attachModel(Node& node, const std::filesystem::path& file, UpAxis up);
    std::shared_ptr<const Image> image(const TextureSource& source, Wrap wrap);

    [[nodiscard]] std::vector<std::filesystem::path> files() const { return {files_.begin(), files_.end()}; }

private:
    Image readMap(const TextureSource& source, Wrap wrap);

    std::map<std::filesystem::path, std::shared_ptr<const Node>> models_;
    std::map<std::tuple<std::string, std::optional<float>, Wrap>, std::shared_ptr<const Image>> images_;
    std::set<std::filesystem::path> files_;
};

}  // namespace shadelab
