#include "scenefile/model_edits.hpp"

#include <unordered_map>
#include <unordered_set>

#include "core/ranges.hpp"
#include "io/files.hpp"

namespace shadelab {
namespace {

std::vector<std::string> keysForNames(std::vector<std::string> names) {
    std::unordered_map<std::string, int> uses;
    for (const std::string& name : names) {
        ++uses[name];
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::string& name = names[i];
        if (name.empty() || name.starts_with('#') || uses[name] > 1 || decodeText(name) != name) {
            names[i] = std::string("#").append(std::to_string(i));
        }
    }
    return names;
}

}  // namespace

std::vector<std::shared_ptr<Material>> materialsIn(const Node& root) {
    std::vector<std::shared_ptr<Material>> materials;
    std::unordered_set<const Material*> seen;
    forEachNode(root, [&](const Node& node) {
        for (const Part& part : node.parts) {
            if (part.material && seen.insert(part.material.get()).second) {
                materials.push_back(part.material);
            }
        }
    });
    return materials;
}

std::vector<std::string> nodeKeysIn(const Node& root) {
    return keysForNames(mapped(nodesIn(root), &Node::name));
}

std::vector<std::string> materialKeysIn(const Node& root) {
    return keysForNames(mapped(materialsIn(root), &Material::name));
}

}  // namespace shadelab
