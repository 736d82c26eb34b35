#include "io/models/gltf/accessor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shadelab {

GltfAccessor::GltfAccessor(const GltfDocument& document, int index, bool ofMatrices)
    : document_(document), index_(index) {
    const tinygltf::Accessor& source = document.at(document.model().accessors, index, "accessor");
    count_ = source.count;
    components_ = tinygltf::GetNumComponentsInType(static_cast<std::uint32_t>(source.type));
    if (ofMatrices ? components_ != 16 || source.sparse.isSparse : components_ > 4) {
        refuse(ofMatrices ? "must hold plain 4x4 matrices" : "holds matrices where vectors are needed");
    }
    count_ *= ofMatrices ? 4 : 1;
    components_ /= ofMatrices ? 4 : 1;
    type_ = binaryTypeOf(source.componentType);
    componentBytes_ = byteSizeOf(type_);
    divisor_ = source.normalized ? fullScaleOf(type_) : 1;

    if (source.bufferView >= 0) {
        const std::size_t size = componentBytes_ * components_;
        stride_ = document.at(document.model().bufferViews, source.bufferView, "buffer view").byteStride;
        stride_ = stride_ == 0 || ofMatrices ? size : stride_;
        if (stride_ < size) {
            refuse(fmt::format("has elements of {} bytes, but a stride of {}", size, stride_));
        }
        data_ = locate(source.bufferView, source.byteOffset, count_, size, stride_);
    } else if (count_ > std::max<std::size_t>(document.dataBytes(), 1U << 16U)) {
        // Zeros take no room in the file, so nothing else would bound the memory for them.
        refuse(fmt::format("claims {} elements, but has no buffer view", count_));
    }
    if (source.sparse.isSparse) {
        readSparse(source);
    }
}

glm::dvec4 GltfAccessor::operator[](std::size_t element) const {
    const glm::dvec4 result = unchecked(element);
    for (int i = 0; i < components_; ++i) {
        if (!fitsFloat(result[i])) {
            refuse(fmt::format("is bad at element {}: {}", element, notANumber(result[i])));
        }
    }
    return result;
}

glm::dvec4 GltfAccessor::unchecked(std::size_t element) const {
    const char* bytes = data_ == nullptr ? nullptr : data_ + element * stride_;
    const auto sparse = std::lower_bound(sparseElements_.begin(), sparseElements_.end(), element);
    if (sparse != sparseElements_.end() && *sparse == element) {
        bytes = sparseData_ + (sparse - sparseElements_.begin()) * components_ * componentBytes_;
    }
    glm::dvec4 result(1);
    for (int i = 0; i < components_; ++i) {
        const double value = bytes == nullptr ? 0 : readBinary(bytes + i * componentBytes_, type_);
        // A signed type has one more negative value than it needs to reach -1.
        result[i] = divisor_ == 1 ? value : std::max(value / divisor_, -1.0);
    }
    return result;
}

void GltfAccessor::refuse(std::string_view cause) const {
    document_.context().refuse(fmt::format("accessor {} {}", index_, cause));
}

BinaryType GltfAccessor::binaryTypeOf(int componentType) const {
    // OpenGL's constants from GL_BYTE to GL_FLOAT are in the order of BinaryType.
    if (componentType < TINYGLTF_COMPONENT_TYPE_BYTE || componentType > TINYGLTF_COMPONENT_TYPE_FLOAT) {
        refuse(fmt::format("has the unknown component type {}", componentType));
    }
    return static_cast<BinaryType>(componentType - TINYGLTF_COMPONENT_TYPE_BYTE);
}

const char* GltfAccessor::locate(int bufferView, std::uint64_t offset, std::uint64_t count,
                                 std::uint64_t size, std::uint64_t stride) const {
    const std::string_view bytes = document_.bytesOfView(bufferView);
    // screenGltfJson keeps each term under 2^31, so this cannot overflow.
    const std::uint64_t end = count == 0 ? offset : offset + (count - 1) * stride + size;
    if (end > bytes.size()) {
        refuse(fmt::format("reaches past its buffer view: {} elements end at byte {} of {}", count, end,
                           bytes.size()));
    }
    return bytes.data() + offset;
}

void GltfAccessor::readSparse(const tinygltf::Accessor& source) {
    const auto& sparse = source.sparse;
    const auto count = static_cast<std::size_t>(sparse.count);
    const BinaryType indexType = binaryTypeOf(sparse.indices.componentType);
    const std::size_t indexBytes = byteSizeOf(indexType);
    const std::size_t valueBytes = components_ * componentBytes_;
    const char* indices =
        locate(sparse.indices.bufferView, sparse.indices.byteOffset, count, indexBytes, indexBytes);
    sparseData_ = locate(sparse.values.bufferView, sparse.values.byteOffset, count, valueBytes, valueBytes);
    for (std::size_t i = 0; i < count; ++i) {
        const double element = readBinary(indices + i * indexBytes, indexType);
        if (!(element >= 0 && element < static_cast<double>(count_))) {
            refuse(fmt::format("has the sparse index {}, which is out of range for {} elements", element,
                               count_));
        }
        if (i > 0 && element <= sparseElements_.back()) {
            refuse("has sparse indices that do not increase");
        }
        sparseElements_.push_back(static_cast<std::uint32_t>(element));
    }
}

}  // namespace shadelab
