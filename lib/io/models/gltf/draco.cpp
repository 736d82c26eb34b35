#include <fmt/core.h>

#include "io/models/gltf/compression.hpp"

#ifdef SHADELAB_HAS_DRACO
#include <draco/compression/decode.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>
#endif

namespace shadelab {
namespace {

#ifdef SHADELAB_HAS_DRACO

class DracoReader {
public:
    DracoReader(GltfDocument& document, tinygltf::Model& model, int bufferView)
        : document_(document),
          model_(model),
          bufferView_(bufferView),
          bytes_(document.bytesOfView(bufferView)) {}

    /// From the head of the stream, since the decoder allocates for whatever that claims.
    [[nodiscard]] std::uint32_t claimedTriangles() const {
        constexpr std::size_t kMostPerByte = 256;
        constexpr std::uint16_t kHasMetadata = 0x8000;
        if (bytes_.size() < 11 || !bytes_.starts_with("DRACO\x02\x02\x01")) {
            refuse("is not a mesh of Draco's bitstream 2.2, which glTF requires");
        }
        draco::DecoderBuffer buffer;
        buffer.Init(bytes_.data(), bytes_.size(), DRACO_BITSTREAM_VERSION(2, 2));
        buffer.Advance(9);
        std::uint16_t flags = 0;
        draco::GeometryMetadata metadata;
        std::uint8_t traversal = 0;
        std::uint32_t triangles = 0;
        std::uint32_t vertices = 0;
        const bool isEdgebreaker = bytes_[8] == draco::MESH_EDGEBREAKER_ENCODING;
        const bool isRead = buffer.Decode(&flags) &&
                            ((flags & kHasMetadata) == 0 ||
                             draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) &&
                            (!isEdgebreaker || buffer.Decode(&traversal)) &&
                            draco::DecodeVarint(isEdgebreaker ? &vertices : &triangles, &buffer) &&
                            draco::DecodeVarint(isEdgebreaker ? &triangles : &vertices, &buffer);
        if (!isRead || std::max(triangles, vertices) / kMostPerByte > bytes_.size()) {
            refuse(fmt::format("is truncated: {} bytes cannot hold {} triangles and {} vertices",
                               bytes_.size(), triangles, vertices));
        }
        return triangles;
    }

    void decodeInto(tinygltf::Primitive& primitive) {
        draco::DecoderBuffer buffer;
        buffer.Init(bytes_.data(), bytes_.size());
        auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        if (!decoded.ok()) {
            refuse("is damaged: " + decoded.status().error_msg_string());
        }
        const std::unique_ptr<draco::Mesh> mesh = std::move(decoded).value();
        const tinygltf::Value& ids =
            memberOf(extensionIn(primitive.extensions, kDracoExtension), "attributes");
        for (auto& [name, accessor] : primitive.attributes) {
            if (const int id = integerOf(memberOf(ids, name)); id >= 0) {
                accessor =
                    addAttribute(*mesh, id, document_.at(model_.accessors, accessor, "accessor").normalized);
            }
        }
        std::string indices;
        for (draco::FaceIndex face(0); face < mesh->num_faces(); ++face) {
            indices.append(reinterpret_cast<const char*>(mesh->face(face).data()), 3 * sizeof(std::uint32_t));
        }
        primitive.mode = TINYGLTF_MODE_TRIANGLES;
        primitive.indices = addAccessor(std::move(indices), std::size_t{3} * mesh->num_faces(),
                                        TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, 1);
    }

private:
    [[noreturn]] void refuse(std::string_view cause) const {
        document_.context().refuse(fmt::format("the Draco data of buffer view {} {}", bufferView_, cause));
    }

    int addAttribute(const draco::Mesh& mesh, int id, bool isNormalized) {
        const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
        if (attribute == nullptr || attribute->num_components() < 1 || attribute->num_components() > 4) {
            refuse(fmt::format("has no attribute {} of up to four numbers", id));
        }
        // Draco's whole types are in the order of OpenGL's.
        const draco::DataType type = attribute->data_type();
        if (type != draco::DT_FLOAT32 && (type < draco::DT_INT8 || type > draco::DT_UINT32)) {
            refuse(fmt::format("holds attribute {} in a type that glTF lacks", id));
        }
        const auto size = static_cast<std::size_t>(attribute->byte_stride());
        document_.reserveDecoded(size * mesh.num_points());
        std::string bytes;
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
            if (attribute->mapped_index(point).value() >= attribute->size()) {
                refuse(fmt::format("is damaged: attribute {} lacks values", id));
            }
            bytes.append(reinterpret_cast<const char*>(attribute->GetAddressOfMappedIndex(point)), size);
        }
        const int accessor =
            addAccessor(std::move(bytes), mesh.num_points(),
                        type == draco::DT_FLOAT32 ? TINYGLTF_COMPONENT_TYPE_FLOAT
                                                  : TINYGLTF_COMPONENT_TYPE_BYTE + (type - draco::DT_INT8),
                        attribute->num_components());
        model_.accessors.back().normalized = isNormalized;
        return accessor;
    }

    /// A new accessor, since primitives may share the file's own.
    int addAccessor(std::string bytes, std::size_t count, int componentType, int components) {
        tinygltf::Accessor& accessor = model_.accessors.emplace_back();
        accessor.bufferView = static_cast<int>(model_.bufferViews.size());
        accessor.count = count;
        accessor.componentType = componentType;
        accessor.type = components == 1 ? TINYGLTF_TYPE_SCALAR : components;
        tinygltf::BufferView& view = model_.bufferViews.emplace_back();
        view.byteLength = bytes.size();
        view.buffer = document_.addBuffer(std::move(bytes));
        return static_cast<int>(model_.accessors.size()) - 1;
    }

    GltfDocument& document_;
    tinygltf::Model& model_;
    int bufferView_;
    std::string_view bytes_;
};

void decodeAll(GltfDocument& document, tinygltf::Model& model,
               const std::vector<tinygltf::Primitive*>& primitives) {
    const auto readerOf = [&](const tinygltf::Primitive& primitive) {
        return DracoReader(
            document, model,
            integerOf(memberOf(extensionIn(primitive.extensions, kDracoExtension), "bufferView")));
    };
    std::uint64_t triangles = 0;
    for (const tinygltf::Primitive* primitive : primitives) {
        document.context().checkTriangleCount(triangles += readerOf(*primitive).claimedTriangles());
    }
    for (tinygltf::Primitive* primitive : primitives) {
        readerOf(*primitive).decodeInto(*primitive);
    }
}

#else

void decodeAll(GltfDocument& document, tinygltf::Model& /*model*/,
               const std::vector<tinygltf::Primitive*>& primitives) {
    if (!primitives.empty()) {
        document.context().refuse(
            "this shadelab was built without Draco; `gltf-transform copy IN.glb OUT.glb` decompresses the "
            "file");
    }
}

#endif

}  // namespace

void decodeDracoPrimitives(GltfDocument& document, tinygltf::Model& model) {
    std::vector<tinygltf::Primitive*> compressed;
    for (tinygltf::Mesh& mesh : model.meshes) {
        for (tinygltf::Primitive& primitive : mesh.primitives) {
            const bool hasTriangles = primitive.mode >= TINYGLTF_MODE_TRIANGLES;
            if (hasTriangles && primitive.extensions.contains(kDracoExtension)) {
                compressed.push_back(&primitive);
            }
        }
    }
    decodeAll(document, model, compressed);
}

}  // namespace shadelab
