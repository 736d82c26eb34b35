#pragma once

#include <memory>
#include <string>
#include <vector>

#include "scene/scene.hpp"

// How a scene file refers to what is inside a model file, in order to change it.
namespace shadelab {

/// A node and all below it, parents first.
template <typename NodeType>
std::vector<NodeType*> nodesIn(NodeType& root) {
    std::vector<NodeType*> nodes;
    forEachNode(root, [&](NodeType& node) { nodes.push_back(&node); });
    return nodes;
}

/// Each once, in the order of the parts that use them.
std::vector<std::shared_ptr<Material>> materialsIn(const Node& root);

/// A key for each of nodesIn(root) or materialsIn(root): its name where that is its own, which survives
/// a new export of the model, and otherwise "#" and its index.
std::vector<std::string> nodeKeysIn(const Node& root);
std::vector<std::string> materialKeysIn(const Node& root);

}  // namespace shadelab
