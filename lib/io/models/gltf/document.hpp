#pragma once

#include <glm/vec4.hpp>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/models/gltf/json.hpp"
#include "io/models/gltf/tiny_gltf.hpp"

namespace shadelab {

/// A .gltf or .glb file, parsed and decompressed, with checked access to its lists and its bytes.
class GltfDocument {
public:
    GltfDocument(std::string bytes, ModelContext& context);
    GltfDocument(const GltfDocument&) = delete;
    GltfDocument& operator=(const GltfDocument&) = delete;

    [[nodiscard]] const tinygltf::Model& model() const { return model_; }
    [[nodiscard]] ModelContext& context() const { return context_; }

    /// Refuses an index that is out of range; `noun` names an item of the list.
    template <typename Item>
    const Item& at(const std::vector<Item>& list, int index, std::string_view noun) const {
        checkIndex(index, list.size(), noun);
        return list[static_cast<std::size_t>(index)];
    }

    /// Exactly `count` numbers, up to four; when the file gives none, `fallback`.
    [[nodiscard]] glm::dvec4 vector(const std::vector<double>& numbers, std::size_t count,
                                    const glm::dvec4& fallback, std::string_view name) const;

    [[nodiscard]] std::string_view bytesOfView(int bufferView) const;
    /// A refusal cites `bufferView`.
    [[nodiscard]] std::string_view bytesOfBuffer(int index, std::size_t offset, std::size_t length,
                                                 int bufferView) const;
    /// Counts bytes against the limit, before they are decompressed.
    void reserveDecoded(std::uint64_t bytes);
    /// Returns its index.
    int addBuffer(std::string bytes);
    [[nodiscard]] const std::vector<Lens>& lenses() const { return lenses_; }
    [[nodiscard]] const std::vector<GltfSkin>& skins() const { return skins_; }
    /// Of all buffers together.
    [[nodiscard]] std::size_t dataBytes() const { return dataBytes_; }
    /// Null, with a warning, if it is missing.
    std::shared_ptr<const Image> image(int index);

private:
    void checkIndex(int index, std::size_t count, std::string_view noun) const;
    void parseStructure(const std::string& json);
    std::string_view loadBuffer(const GltfSource& source, std::size_t index, std::string_view binaryChunk);
    std::shared_ptr<const Image> loadImage(const GltfSource& source, const std::string& name);
    [[nodiscard]] std::string decodeData(std::string_view uri, std::string_view name) const;

    ModelContext& context_;
    std::string glb_;
    tinygltf::Model model_;
    std::map<std::string, std::string> storage_;  ///< What buffers_ point into, unless it is glb_.
    std::vector<std::string_view> buffers_;
    std::size_t dataBytes_ = 0;
    std::uint64_t decodedBytes_ = 0;
    std::vector<Lens> lenses_;
    std::vector<GltfSkin> skins_;
    std::vector<GltfSource> imageSources_;
    std::map<int, std::shared_ptr<const Image>> images_;
};

// The values inside extensions. What is absent is null, which has no members and no numbers.
const tinygltf::Value& extensionIn(const tinygltf::ExtensionMap& extensions, const std::string& name);
const tinygltf::Value& memberOf(const tinygltf::Value& object, const std::string& key);
std::vector<double> numbersOf(const tinygltf::Value& value);
int integerOf(const tinygltf::Value& value, int fallback = -1);

}  // namespace shadelab
