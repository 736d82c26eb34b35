#include "io/models/gltf/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/trigonometric.hpp>
#include <limits>
#include <nlohmann/json.hpp>

#include "core/limits.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

constexpr auto kGltfExtensions = std::to_array<std::string_view>(
    {"EXT_mesh_gpu_instancing", "EXT_meshopt_compression", "EXT_texture_webp", "KHR_draco_mesh_compression",
     "KHR_lights_punctual", "KHR_materials_clearcoat", "KHR_materials_emissive_strength",
     "KHR_materials_pbrSpecularGlossiness", "KHR_materials_transmission", "KHR_materials_unlit",
     "KHR_mesh_quantization", "KHR_meshopt_compression", "KHR_texture_transform"});

// An extension with one of these in its name leaves the geometry readable, even if the file requires it.
constexpr auto kCosmeticExtensions = std::to_array<std::string_view>(
    {"_materials_", "_texture_", "_lights_", "_animation_", "_node_", "_audio", "_xmp", "_interactivity"});

// A key means the same kind of value wherever glTF uses it, though it may hold a list or a map of them.
constexpr auto kGltfIntegerKeys = std::to_array<std::string_view>({"attributes", "buffer",
                                                                   "bufferView", "byteLength",
                                                                   "byteOffset", "byteStride",
                                                                   "children",   "componentType",
                                                                   "count",      "index",
                                                                   "indices",    "light",
                                                                   "material",   "mesh",
                                                                   "mode",       "nodes",
                                                                   "sampler",    "scene",
                                                                   "skin",       "source",
                                                                   "targets",    "texCoord",
                                                                   "wrapS",      "wrapT",
                                                                   "camera",     "inverseBindMatrices",
                                                                   "joints",     "magFilter",
                                                                   "minFilter"});
constexpr auto kGltfNumberKeys = std::to_array<std::string_view>({"alphaCutoff",
                                                                  "baseColorFactor",
                                                                  "color",
                                                                  "emissiveFactor",
                                                                  "emissiveStrength",
                                                                  "innerConeAngle",
                                                                  "intensity",
                                                                  "matrix",
                                                                  "metallicFactor",
                                                                  "offset",
                                                                  "outerConeAngle",
                                                                  "rotation",
                                                                  "roughnessFactor",
                                                                  "scale",
                                                                  "translation",
                                                                  "weights",
                                                                  "clearcoatFactor",
                                                                  "clearcoatRoughnessFactor",
                                                                  "diffuseFactor",
                                                                  "glossinessFactor",
                                                                  "range",
                                                                  "specularFactor",
                                                                  "strength",
                                                                  "transmissionFactor",
                                                                  "yfov",
                                                                  "ymag"});

constexpr auto kGltfNodeLists =
    std::to_array<std::string_view>({"children", "matrix", "rotation", "scale", "translation", "weights"});

template <typename Names>
bool isAmong(const Names& names, std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

class GltfScreen {
public:
    explicit GltfScreen(ModelContext& context) : context_(context) {}

    GltfJson run(const std::string& text) {
        checkDepth(text);
        nlohmann::json root = parse(text);
        checkVersion(root);
        checkExtensions(root);
        if (!listAt(root, "animations").empty()) {
            context_.warn("animations are not played");
        }
        for (const char* unused : {"animations", "asset", "extensionsUsed", "extensionsRequired"}) {
            root.erase(unused);
        }
        checkValue(root, "");
        GltfJson result;
        result.buffers = takeSources(root, "buffers");
        result.images = takeSources(root, "images");
        result.lenses = takeLenses(root);
        result.skins = takeSkins(root);
        hideDraco(root);
        root["asset"]["version"] = "2.0";
        result.structure = root.dump();
        return result;
    }

private:
    /// On the text, since a tree of nothing but brackets takes many times its memory.
    void checkDepth(std::string_view text) const {
        std::int64_t depth = 0;
        bool inString = false;
        for (std::size_t i = 0; i < text.size(); ++i) {
            const char c = text[i];
            if (c == '"') {
                inString = !inString;
            } else if (inString) {
                i += c == '\\' ? 1 : 0;
            } else if (c == ']' || c == '}') {
                --depth;
            } else if ((c == '[' || c == '{') && ++depth > limits::kNestingDepth) {
                context_.refuse(
                    fmt::format("the JSON is nested deeper than the limit of {}", limits::kNestingDepth));
            }
        }
    }

    [[nodiscard]] nlohmann::json parse(const std::string& text) const {
        try {
            return nlohmann::json::parse(text);
        } catch (const nlohmann::json::exception& error) {
            // Without the library's code in front, and the text read so far, which may be a whole buffer.
            std::string_view cause = error.what();
            cause = cause.substr(0, cause.find("; last read"));
            context_.refuse(
                fmt::format("the JSON is broken or truncated: {}", cause.substr(cause.find(' ') + 1, 300)));
        }
    }

    /// Empty if it is absent.
    const nlohmann::json& listAt(const nlohmann::json& object, const char* key) const {
        static const nlohmann::json kEmpty = nlohmann::json::array();
        const auto found = object.find(key);
        if (found != object.end() && !found->is_array()) {
            context_.refuse(fmt::format("\"{}\" must be a list", key));
        }
        return found == object.end() ? kEmpty : *found;
    }

    static std::string textOf(const nlohmann::json& value) {
        return value.is_string()      ? value.get<std::string>()
               : value.is_primitive() ? value.dump()
                                      : value.type_name();
    }

    void checkVersion(const nlohmann::json& root) const {
        if (!root.contains("asset") || !root["asset"].contains("version")) {
            context_.refuse("the file is not glTF: it has no asset version");
        }
        const nlohmann::json& asset = root["asset"];
        const bool hasLeast = asset.contains("minVersion");
        const std::string version = textOf(asset[hasLeast ? "minVersion" : "version"]);
        if (hasLeast ? version != "2.0" : !version.starts_with("2.")) {
            context_.refuse(fmt::format("the file needs glTF {}; only 2.0 is read", excerpt(version)));
        }
    }

    void checkExtensions(const nlohmann::json& root) const {
        for (const nlohmann::json& name : listAt(root, "extensionsRequired")) {
            const auto isPart = [&](std::string_view part) {
                return textOf(name).find(part) != std::string::npos;
            };
            if (isAmong(kGltfExtensions, textOf(name))) {
                continue;
            }
            if (std::ranges::any_of(kCosmeticExtensions, isPart)) {
                warnOfIgnored(textOf(name));
            } else {
                context_.refuse(fmt::format("the file requires the extension {}, which is not supported",
                                            excerpt(textOf(name))));
            }
        }
        for (const nlohmann::json& name : listAt(root, "extensionsUsed")) {
            if (!isAmong(kGltfExtensions, textOf(name))) {
                warnOfIgnored(textOf(name));
            }
        }
    }

    void warnOfIgnored(const std::string& extension) const {
        const char* advice =
            extension == "KHR_texture_basisu"
                ? "; `gltf-transform ktxdecompress IN.glb OUT.glb` converts its textures"
            : extension == "EXT_texture_avif"
                ? "; `gltf-transform png IN.glb OUT.glb --formats \"*\"` converts its textures"
                : "";
        context_.warn(fmt::format("the extension {} is ignored{}", excerpt(extension), advice));
    }

    /// Some releases of tinygltf would decode Draco themselves, and others refuse indices that have no buffer
    /// view. So the extension gets a name that they do not know, and the indices come from the decoder alone.
    static void hideDraco(nlohmann::json& value) {
        if (value.contains("extensions") && value["extensions"].contains("KHR_draco_mesh_compression")) {
            value["extensions"] = {{kDracoExtension, value["extensions"]["KHR_draco_mesh_compression"]}};
            value.erase("indices");
        }
        for (auto part = value.begin(); value.is_structured() && part != value.end(); ++part) {
            hideDraco(*part);
        }
    }

    /// tinygltf would refuse the file for a flaw in a camera, which few users ask for.
    std::vector<Lens> takeLenses(nlohmann::json& root) const {
        std::vector<Lens> lenses;
        for (const nlohmann::json& camera : listAt(root, "cameras")) {
            const auto number = [&](const char* kind, const char* key, double fallback) {
                const bool isGiven =
                    camera.contains(kind) && camera[kind].contains(key) && camera[kind][key].is_number();
                return isGiven ? camera[kind][key].get<double>() : fallback;
            };
            lenses.push_back({camera.contains("name") ? textOf(camera["name"]) : "",
                              static_cast<float>(
                                  std::clamp(glm::degrees(number("perspective", "yfov", 0.7)), 0.001, 179.0)),
                              static_cast<float>(2 * std::abs(number("orthographic", "ymag", 0)))});
        }
        root.erase("cameras");
        return lenses;
    }

    /// Some releases of tinygltf refuse a skin without inverse bind matrices, which are optional.
    std::vector<GltfSkin> takeSkins(nlohmann::json& root) const {
        std::vector<GltfSkin> skins;
        for (const nlohmann::json& entry : listAt(root, "skins")) {
            GltfSkin& skin = skins.emplace_back();
            for (const nlohmann::json& joint : listAt(entry, "joints")) {
                skin.joints.push_back(joint.is_number() ? joint.get<int>() : -1);
            }
            skin.inverseBindMatrices = entry.is_object() ? entry.value("inverseBindMatrices", -1) : -1;
        }
        root.erase("skins");
        return skins;
    }

    void checkValue(nlohmann::json& value, std::string_view key) {
        const bool isInteger = isAmong(kGltfIntegerKeys, key);
        const bool isNumber = isAmong(kGltfNumberKeys, key);
        const bool mayBeList =
            !isInteger || key == "nodes" || key == "children" || key == "targets" || key == "joints";
        const bool mayBeObject = (!isInteger && !isNumber) || key == "nodes" || key == "indices" ||
                                 key == "attributes" || key == "targets";
        if (value.is_array() && mayBeList) {
            for (nlohmann::json& element : value) {
                checkValue(element, key);
            }
        } else if (value.is_object() && mayBeObject) {
            checkMembers(value, key);
        } else if (isInteger) {
            checkInteger(value, key);
        } else if (isNumber && !(value.is_number() && fitsFloat(value.get<double>()))) {
            context_.refuse(
                fmt::format("\"{}\" must be a finite number, not {}", key, excerpt(textOf(value))));
        }
    }

    void checkMembers(nlohmann::json& object, std::string_view key) {
        object.erase("extras");
        for (auto member = object.begin(); member != object.end();) {
            if (key == "extensions" && !isAmong(kGltfExtensions, member.key())) {
                member = object.erase(member);
            } else if (key.ends_with("_meshopt_compression") && member.key() == "mode") {
                ++member;  // It is a word here.
            } else if (key == "attributes" || key == "targets") {
                checkInteger(*member, member.key());
                ++member;
            } else {
                if (key == "nodes" && isAmong(kGltfNodeLists, member.key())) {
                    listAt(object, member.key().c_str());
                }
                checkValue(*member, member.key());
                ++member;
            }
        }
    }

    /// The specification allows 3.0 for 3.
    void checkInteger(nlohmann::json& value, std::string_view key) const {
        const double number = value.is_number() ? value.get<double>() : -1;
        if (number < 0 || number > std::numeric_limits<int>::max() || number != std::floor(number)) {
            context_.refuse(fmt::format("{} is {}, but must be a whole number from 0 to {}", excerpt(key),
                                        excerpt(textOf(value)), std::numeric_limits<int>::max()));
        }
        value = static_cast<unsigned>(number);
    }

    static bool isFallback(const nlohmann::json& buffer) {
        const auto says = [](const nlohmann::json& extension) {
            return extension.contains("fallback") && extension["fallback"] == true;
        };
        return buffer.contains("extensions") &&
               std::any_of(buffer["extensions"].begin(), buffer["extensions"].end(), says);
    }

    std::vector<GltfSource> takeSources(nlohmann::json& root, const char* key) const {
        std::vector<GltfSource> sources;
        for (const nlohmann::json& entry : listAt(root, key)) {
            if (!entry.is_object()) {
                context_.refuse(fmt::format("\"{}\" must be a list of objects", key));
            }
            sources.push_back({entry.contains("uri") ? textOf(entry["uri"]) : "",
                               entry.value("bufferView", -1), entry.value("byteLength", std::size_t{0}),
                               isFallback(entry)});
        }
        root.erase(key);
        return sources;
    }

    ModelContext& context_;
};

}  // namespace

GltfJson screenGltfJson(const std::string& text, ModelContext& context) {
    return GltfScreen(context).run(text);
}

}  // namespace shadelab
