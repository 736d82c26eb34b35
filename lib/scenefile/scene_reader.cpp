#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "io/images/panorama_file.hpp"
#include "io/images/texture_file.hpp"
#include "scene/height_map.hpp"
#include "scenefile/assets.hpp"
#include "scenefile/model_edits.hpp"
#include "scenefile/scene_file.hpp"
#include "scenefile/shader_node.hpp"
#include "scenefile/values.hpp"

namespace shadelab {
namespace {

Shape readShape(const JsonField& field) {
    Shape shape;
    schema::readKey(field, "shape", shape.kind);
    shape = defaultShape(shape.kind);
    const Shape usual = shape;
    schema::readKeys(field, shape, {"file"});
    if (!field.find("rings") && shape.kind != ShapeKind::TorusKnot && shape.kind != ShapeKind::Cylinder) {
        shape.rings = std::max(shape.segments / (usual.segments / usual.rings), std::min(usual.rings, 3));
    }
    return shape;
}

/// Calls edit(field, index) for each member of the object `section` whose key is among `keys`.
template <typename Edit>
void applyModelEdits(const JsonField& section, const std::vector<std::string>& keys, const Edit& edit) {
    std::unordered_map<std::string, std::size_t> indices;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        indices.emplace(keys[i], i);
        indices.emplace(fmt::format("#{}", i), i);
    }
    for (const JsonField& member : section.members()) {
        if (const auto found = indices.find(member.key()); found != indices.end()) {
            edit(member, found->second);
        } else {
            // The model may have changed since the scene was saved, which should not lock the user out.
            warn(member.describe("the model has nothing of this name" + suggest(member.key(), keys)));
        }
    }
}

bool fitsFloats(const Frame& frame) {
    // Lighting squares distances.
    const auto fits = [](const glm::vec3& point) {
        return glm::all(glm::lessThan(glm::abs(point), glm::vec3(1e18F)));
    };
    return std::all_of(frame.draws.begin(), frame.draws.end(),
                       [&](const Draw& draw) {
                           return !draw.bounds.empty() && fits(draw.bounds.min) && fits(draw.bounds.max);
                       }) &&
           std::all_of(frame.lights.begin(), frame.lights.end(),
                       [&](const PlacedLight& light) { return fits(light.position); }) &&
           fits(frame.camera.position) && fits(frame.camera.target);
}

class SceneReader {
public:
    explicit SceneReader(std::filesystem::path folder) : folder_(std::move(folder)) {}

    Scene read(const JsonField& root, std::optional<UpAxis> up) {
        checkVersion(root);
        Scene scene;
        schema::readKeys(root, scene, {"version", "environment", "materials", "nodes"});
        scene.up = up_ = up.value_or(scene.up);
        if (const std::optional<JsonField> environment = root.find("environment")) {
            readEnvironment(*environment, scene);
        }
        if (const std::optional<JsonField> materials = root.find("materials")) {
            for (const JsonField& field : materials->members()) {
                const auto material = std::make_shared<Material>(Material{.name = field.key()});
                readMaterial(field, *material);
                materials_[field.key()] = material;
                scene.materials.push_back(material);
            }
        }
        readNodes(root.find("nodes"), scene.nodes, 1);
        // Last, so that a scene past the limits is refused before its meshes take any memory.
        makeShapes(scene);
        if (!fitsFloats(frameAt(scene, 0))) {
            root.refuse("a mesh, a light or the camera lies beyond the limit of 1e18 from the origin");
        }
        if (effectOf(scene) != nullptr) {
            if (triangles_ > 0) {
                root.refuse("an image shader fills the picture, so its scene can have no meshes");
            }
            scene.size = root.find("size") ? scene.size : kImageShaderSize;
        }
        const std::vector<std::filesystem::path> assetFiles = assets_.files();
        scene.files.insert(scene.files.end(), assetFiles.begin(), assetFiles.end());
        scene.files.insert(scene.files.end(), shaderFiles_.begin(), shaderFiles_.end());
        return scene;
    }

private:
    static void checkVersion(const JsonField& root) {
        int version = schema::kVersion;
        schema::readKey(root, "version", version, {1, 1e9});
        if (version > schema::kVersion) {
            root.refuse(fmt::format(
                "the scene is version {}, and this shadelab reads only version {}; update shadelab", version,
                schema::kVersion));
        }
    }

    void readEnvironment(const JsonField& field, Scene& scene) const {
        schema::readKeys(field, scene.environment, {"map"});
        const std::optional<JsonField> map = field.find("map");
        if (!map) {
            field.refuse("it needs a \"map\": \"studio\", or an .hdr or .exr file");
        }
        readOnBehalfOf(*map, [&] { scene.environment.map = loadEnvironment(map->text(), folder_); });
        if (scene.environment.map->source != kStudio) {
            scene.files.push_back(pathFromUtf8(scene.environment.map->source));
        }
    }

    void readMaterial(const JsonField& field, Material& material) {
        std::vector<std::string> keys{"height_map", "height_scale", "green_down", "uv_scale",
                                      "uv_offset",  "wrap",         "filter"};
        for (const MaterialMap& row : kMaterialMaps) {
            keys.emplace_back(row.key);
        }
        schema::readKeys(field, material, keys);

        glm::vec2 scale(1);
        glm::vec2 offset(0);
        TextureMap layout;
        schema::readKey(field, "uv_scale", scale);
        schema::readKey(field, "uv_offset", offset);
        schema::readKey(field, "wrap", layout.wrapU);
        layout.wrapV = layout.wrapU;
        Channel::Filter filter = Channel::Filter::Mipmap;
        schema::readKey(field, "filter", filter);
        layout.usesMipmaps = filter == Channel::Filter::Mipmap;
        layout.showsTexels = filter == Channel::Filter::Nearest;
        layout.transform = glm::mat3x2({scale.x, 0}, {0, scale.y}, offset);
        for (const MaterialMap& row : kMaterialMaps) {
            if (const std::optional<JsonField> file = field.find(row.key)) {
                material.*row.member = readMap(*file, layout, std::nullopt);
            }
        }
        readBumpKeys(field, layout, material);
    }

    void readBumpKeys(const JsonField& field, const TextureMap& layout, Material& material) {
        float heightScale = kDefaultHeightScale;
        bool greenDown = false;
        schema::readKey(field, "height_scale", heightScale, {-100, 100});
        schema::readKey(field, "green_down", greenDown);
        if (const std::optional<JsonField> file = field.find("height_map")) {
            if (field.find("normal_map") || greenDown) {
                field.refuse("height_map cannot go with normal_map or green_down");
            }
            material.normalMap = readMap(*file, layout, heightScale);
        }
        material.normalScale.y *= greenDown ? -1 : 1;
    }

    TextureMap readMap(const JsonField& field, TextureMap map, std::optional<float> heightScale) {
        if (field.is(JsonTree::Kind::Null)) {
            return {};
        }
        const std::string& file = field.text();
        map.source = std::make_shared<const TextureSource>(TextureSource{
            file.starts_with(kBuiltInPrefix) ? file : toUtf8(locateFile(file, folder_)), heightScale});
        readOnBehalfOf(field, [&] { map.image = assets_.image(*map.source, map.wrapU); });
        return map;
    }

    void readNodes(const std::optional<JsonField>& list, std::vector<Node>& nodes, int depth) {
        for (const JsonField& field : list ? list->elements() : std::vector<JsonField>()) {
            if (depth > limits::kNestingDepth) {
                field.refuse(fmt::format("nested deeper than the limit of {} levels", limits::kNestingDepth));
            }
            Node& node = nodes.emplace_back();
            schema::readKeys(field, node, {"mesh", "material", "shader", "children"});
            readMesh(field, node);
            readShader(field, node);
            countTowardLimits(field, node);
            readNodes(field.find("children"), node.children, depth + 1);
        }
    }

    void readShader(const JsonField& field, Node& node) {
        if (const std::optional<JsonField> shader = field.find("shader")) {
            if (std::exchange(hasShader_, true)) {
                shader->refuse("only one node of a scene may have a shader");
            }
            node.shader = readShaderNode(*shader, folder_);
            shaderFiles_ = filesOf(*node.shader);
        }
    }

    void readMesh(const JsonField& field, Node& node) {
        const std::optional<JsonField> mesh = field.find("mesh");
        const std::optional<JsonField> materialName = field.find("material");
        const std::shared_ptr<Material> material = materialName ? materialNamed(*materialName) : nullptr;
        if (!mesh) {
            if (materialName) {
                materialName->refuse("the node has no mesh, and children do not inherit a material");
            }
            return;
        }
        if (const std::optional<JsonField> file = mesh->find("file")) {
            readModelMesh(*mesh, *file, node);
        } else {
            node.shape = readShape(*mesh);
            node.parts.push_back({nullptr, std::make_shared<Material>()});
        }
        forEachNode(node, [&](Node& inner) {
            for (Part& part : inner.parts) {
                part.material = material ? material : part.material;
            }
        });
    }

    void readModelMesh(const JsonField& mesh, const JsonField& file, Node& node) {
        if (mesh.find("shape")) {
            mesh.refuse("give a shape or a file, not both");
        }
        mesh.allowKeys({"file", "nodes", "materials"});
        const std::filesystem::path path = locateFile(file.text(), folder_);
        readOnBehalfOf(file, [&] { assets_.attachModel(node, path, up_); });
        Node& root = node.children.front();
        if (const std::optional<JsonField> edits = mesh.find("nodes")) {
            const std::vector<Node*> nodes = nodesIn(root);
            applyModelEdits(*edits, nodeKeysIn(root),
                            [&](const JsonField& edit, std::size_t i) { schema::readKeys(edit, *nodes[i]); });
        }
        if (const std::optional<JsonField> edits = mesh.find("materials")) {
            const std::vector<std::shared_ptr<Material>> materials = materialsIn(root);
            applyModelEdits(*edits, materialKeysIn(root),
                            [&](const JsonField& edit, std::size_t i) { readMaterial(edit, *materials[i]); });
        }
    }

    [[nodiscard]] std::shared_ptr<Material> materialNamed(const JsonField& name) const {
        if (const auto found = materials_.find(name.text()); found != materials_.end()) {
            return found->second;
        }
        const std::vector<std::string> known =
            mapped(materials_, [](const auto& entry) { return entry.first; });
        name.refuse(fmt::format("unknown material \"{}\"{}", name.text(), suggest(name.text(), known)));
    }

    void countTowardLimits(const JsonField& field, const Node& added) {
        triangles_ += added.shape ? triangleBound(*added.shape) : 0;
        forEachNode(added, [&](const Node& node) {
            lights_ += node.light ? 1 : 0;
            for (const Part& part : node.parts) {
                triangles_ += part.mesh ? part.mesh->triangleCount() : 0;
            }
        });
        if (triangles_ > limits::kTriangles) {
            field.refuse(
                fmt::format("the scene has more than the limit of {} triangles", limits::kTriangles));
        }
        if (lights_ > limits::kLights) {
            field.refuse(fmt::format("the scene has more than the limit of {} lights", limits::kLights));
        }
    }

    static void makeShapes(Scene& scene) {
        std::map<std::tuple<ShapeKind, int, int, float, int, int>, std::shared_ptr<const Mesh>> meshes;
        forEachNodeOf(scene, [&](Node& node) {
            if (node.shape) {
                const auto [kind, segments, rings, tube, p, q] = *node.shape;
                std::shared_ptr<const Mesh>& mesh = meshes[{kind, segments, rings, tube, p, q}];
                mesh = mesh ? mesh : std::make_shared<const Mesh>(makeMesh(*node.shape));
                node.parts.front().mesh = mesh;
            }
        });
    }

    std::filesystem::path folder_;
    UpAxis up_ = UpAxis::Y;
    SceneAssets assets_;
    std::map<std::string, std::shared_ptr<Material>> materials_;
    std::size_t triangles_ = 0;
    std::size_t lights_ = 0;
    bool hasShader_ = false;
    std::vector<std::filesystem::path> shaderFiles_;
};

}  // namespace

Scene parseScene(std::string_view json, const std::filesystem::path& folder, const std::string& name,
                 std::optional<UpAxis> up) {
    const HostFile file{name, decodeText(std::string(json)), folder};
    if (isEffect(file)) {
        return sceneOfEffect(readEffect(file));
    }
    const JsonTree tree = parseJsonTree(file.text, name);
    return SceneReader(folder).read(JsonField(tree, name), up);
}

}  // namespace shadelab
