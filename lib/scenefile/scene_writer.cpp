#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "core/error.hpp"
#include "core/path.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "scenefile/model_edits.hpp"
#include "scenefile/scene_file.hpp"
#include "scenefile/shader_node.hpp"
#include "scenefile/values.hpp"

namespace shadelab {
namespace {

using schema::addIfAny;

/// With links followed, as they will be when ".." is read.
std::filesystem::path realFolderOf(const std::filesystem::path& file) {
    std::error_code error;
    const std::filesystem::path folder = absolutePath(file).parent_path();
    const std::filesystem::path real = std::filesystem::weakly_canonical(folder, error);
    return error ? folder : real;
}

JsonTree shapeJson(const Shape& shape) {
    JsonTree object{JsonTree::Kind::Object};
    schema::visitKeys(shape, [&](const char* key, auto member, NumberRange /*range*/ = {}) {
        object.add(key, schema::valueJson(shape.*member));
    });
    return object;
}

class SceneWriter {
public:
    explicit SceneWriter(std::filesystem::path path) : path_(std::move(path)), folder_(realFolderOf(path_)) {}

    JsonTree write(const Scene& scene) {
        for (const std::shared_ptr<Material>& material : scene.materials) {
            declare(*material);
        }
        Scene usual;
        if (const Effect* shader = effectOf(scene)) {
            usual.size = kImageShaderSize;
            std::error_code ignored;
            if (shader->source.empty() ||
                std::filesystem::equivalent(pathFromUtf8(shader->source), path_, ignored)) {
                refuse("the scene refers to its shader's file, so each needs a file of its own");
            }
        }
        JsonTree root = schema::changedKeys(scene, usual);
        root.add("version", schema::valueJson(schema::kVersion));
        std::rotate(root.children.begin(), root.children.end() - 1, root.children.end());
        if (const std::shared_ptr<const EnvironmentMap>& map = scene.environment.map) {
            JsonTree environment = schema::changedKeys(scene.environment, Environment());
            environment.add(
                "map", map->source == kStudio ? schema::valueJson(map->source) : sourceJson(map->source));
            root.add("environment", std::move(environment));
        }
        JsonTree nodes = nodesJson(scene.nodes, 0);
        addIfAny(root, "materials", std::move(materials_));
        addIfAny(root, "nodes", std::move(nodes));
        return root;
    }

private:
    [[noreturn]] void refuse(std::string_view cause) const {
        throw InputError(fmt::format("cannot save {}: {}", toUtf8(path_), cause));
    }

    [[nodiscard]] JsonTree reference(const std::filesystem::path& file) const {
        // Files on another drive have no relative path.
        const std::filesystem::path relative =
            (realFolderOf(file) / file.filename()).lexically_relative(folder_);
        return schema::valueJson(toUtf8(relative.empty() ? file : relative));
    }

    [[nodiscard]] JsonTree sourceJson(const std::string& source) const {
        return source.starts_with(kBuiltInPrefix) ? schema::valueJson(source)
                                                  : reference(pathFromUtf8(source));
    }

    /// Adds the material to the file once, and returns its name there.
    const std::string& declare(const Material& material) {
        const auto [entry, isNew] = materialNames_.try_emplace(&material);
        if (isNew) {
            const std::string stem = material.name.empty() ? "material" : material.name;
            entry->second = stem;
            while (!usedNames_.insert(entry->second).second) {
                entry->second = fmt::format("{} {}", stem, ++renamed_);
            }
            materials_.add(entry->second, materialJson(material, Material()));
        }
        return entry->second;
    }

    [[nodiscard]] JsonTree materialJson(const Material& material, const Material& base) const {
        JsonTree object = schema::changedKeys(material, base);
        TextureMap layout;
        for (const MaterialMap& row : kMaterialMaps) {
            const TextureMap& map = material.*row.member;
            if (map != base.*row.member) {
                addMap(object, row.key, map);
                layout = map ? map : layout;
            }
        }
        schema::addIfChanged(object, "uv_scale", glm::vec2(layout.transform[0].x, layout.transform[1].y),
                             glm::vec2(1));
        schema::addIfChanged(object, "uv_offset", layout.transform[2], glm::vec2(0));
        schema::addIfChanged(object, "wrap", layout.wrapU, Wrap::Repeat);
        if (!layout.usesMipmaps) {
            object.add("filter", schema::valueJson(layout.showsTexels ? Channel::Filter::Nearest
                                                                      : Channel::Filter::Linear));
        }
        return object;
    }

    void addMap(JsonTree& object, std::string_view key, const TextureMap& map) const {
        if (!map) {
            object.add(key, {});
            return;
        }
        if (!map.source) {
            refuse(fmt::format("a material's {} has no file of its own", key));
        }
        const TextureSource& source = *map.source;
        object.add(source.heightScale ? "height_map" : key, sourceJson(source.file));
        schema::addIfChanged(object, "height_scale", source.heightScale, {});
    }

    JsonTree nodesJson(const std::vector<Node>& nodes, std::size_t first) {
        JsonTree list{JsonTree::Kind::List};
        for (std::size_t i = first; i < nodes.size(); ++i) {
            list.children.push_back(nodeJson(nodes[i]));
        }
        return list;
    }

    JsonTree nodeJson(const Node& node) {
        JsonTree object = schema::changedKeys(node, Node());
        const bool hasModel = node.model && !node.children.empty();
        if (hasModel && node.parts.empty()) {
            addModel(object, *node.model, node.children.front());
        } else if (!hasModel && node.shape && node.parts.size() == 1) {
            object.add("mesh", shapeJson(*node.shape));
            if (const Material* material = node.parts.front().material.get();
                material != nullptr && *material != Material()) {
                object.add("material", schema::valueJson(declare(*material)));
            }
        } else if (!node.parts.empty()) {
            refuse(fmt::format("the mesh of node \"{}\" is neither a shape nor a model file", node.name));
        }
        if (node.shader) {
            object.add("shader", shaderNodeJson(*node.shader, [&](const std::string& source) {
                           return sourceJson(source);
                       }));
        }
        addIfAny(object, "children", nodesJson(node.children, hasModel ? 1 : 0));
        return object;
    }

    void addModel(JsonTree& object, const ModelSource& source, const Node& root) {
        JsonTree mesh{JsonTree::Kind::Object};
        mesh.add("file", reference(source.file));
        addIfAny(mesh, "nodes", nodeEdits(root, *source.original));
        const std::vector<std::shared_ptr<Material>> materials = materialsIn(root);
        const bool replaced = materials.size() == 1 && materialNames_.contains(materials.front().get());
        if (!replaced) {
            addIfAny(mesh, "materials", materialEdits(materials, *source.original));
        }
        object.add("mesh", std::move(mesh));
        if (replaced) {
            object.add("material", schema::valueJson(declare(*materials.front())));
        }
    }

    [[nodiscard]] JsonTree nodeEdits(const Node& root, const Node& original) const {
        const std::vector<const Node*> nodes = nodesIn(root);
        const std::vector<const Node*> originals = nodesIn(original);
        if (nodes.size() != originals.size()) {
            refuse("nodes were added to a model, or taken from it");
        }
        const std::vector<std::string> keys = nodeKeysIn(original);
        JsonTree edits{JsonTree::Kind::Object};
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            addIfAny(edits, keys[i], schema::changedKeys(*nodes[i], *originals[i]));
        }
        return edits;
    }

    [[nodiscard]] JsonTree materialEdits(const std::vector<std::shared_ptr<Material>>& materials,
                                         const Node& original) const {
        const std::vector<std::shared_ptr<Material>> originals = materialsIn(original);
        if (materials.size() != originals.size()) {
            refuse("parts of a model were given other materials");
        }
        const std::vector<std::string> keys = materialKeysIn(original);
        JsonTree edits{JsonTree::Kind::Object};
        for (std::size_t i = 0; i < materials.size(); ++i) {
            addIfAny(edits, keys[i], materialJson(*materials[i], *originals[i]));
        }
        return edits;
    }

    std::filesystem::path path_;
    std::filesystem::path folder_;
    JsonTree materials_{JsonTree::Kind::Object};
    std::unordered_map<const Material*, std::string> materialNames_;
    std::set<std::string> usedNames_;
    int renamed_ = 1;
};

}  // namespace

void saveScene(const Scene& scene, const std::filesystem::path& path) {
    writeFile(path, formatJsonTree(SceneWriter(path).write(scene)));
}

}  // namespace shadelab
