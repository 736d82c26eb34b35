#include "io/models/gltf/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "core/limits.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

constexpr auto kGltfExtensions =
    std::to_array<std::string_view>({"KHR_lights_punctual", "KHR_materials_emissive_strength",
                                     "KHR_mesh_quantization", "KHR_texture_transform"});

// A key means the same kind of value wherever glTF uses it, though it may hold a list or a map of them.
constexpr auto kGltfIntegerKeys = std::to_array<std::string_view>(
    {"attributes", "buffer",        "bufferView", "byteLength", "byteOffset", "byteStride",
     "children",   "componentType", "count",      "index",      "indices",    "light",
     "material",   "mesh",          "mode",       "nodes",      "sampler",    "scene",
     "skin",       "source",        "targets",    "texCoord",   "wrapS",      "wrapT"});
constexpr auto kGltfNumberKeys = std::to_array<std::string_view>(
    {"alphaCutoff", "baseColorFactor", "color", "emissiveFactor", "emissiveStrength", "innerConeAngle",
     "intensity", "matrix", "metallicFactor", "offset", "outerConeAngle", "rotation", "roughnessFactor",
     "scale", "translation", "weights"});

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
        for (const char* unused :
             {"animations", "asset", "cameras", "skins", "extensionsUsed", "extensionsRequired"}) {
            root.erase(unused);
        }
        checkValue(root, "");
        GltfJson result;
        result.buffers = takeSources(root, "buffers");
        result.images = takeSources(root, "images");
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
            if (!isAmong(kGltfExtensions, textOf(name))) {
                context_.refuse(fmt::format("the file requires the extension {}, which is not supported",
                                            excerpt(textOf(name))));
            }
        }
        for (const nlohmann::json& name : listAt(root, "extensionsUsed")) {
            if (!isAmong(kGltfExtensions, textOf(name))) {
                context_.warn(fmt::format("the extension {} is ignored", excerpt(textOf(name))));
            }
        }
    }

    void checkValue(nlohmann::json& value, std::string_view key) {
        const bool isInteger = isAmong(kGltfIntegerKeys, key);
        const bool isNumber = isAmong(kGltfNumberKeys, key);
        const bool mayBeList = !isInteger || key == "nodes" || key == "children" || key == "targets";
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

    std::vector<GltfSource> takeSources(nlohmann::json& root, const char* key) const {
        std::vector<GltfSource> sources;
        for (const nlohmann::json& entry : listAt(root, key)) {
            if (!entry.is_object()) {
                context_.refuse(fmt::format("\"{}\" must be a list of objects", key));
            }
            sources.push_back({entry.contains("uri") ? textOf(entry["uri"]) : "",
                               entry.value("bufferView", -1), entry.value("byteLength", std::size_t{0})});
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
