#pragma once

#include <cstdint>
#include <glm/vec4.hpp>
#include <string_view>
#include <vector>

#include "io/models/gltf/document.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {

/// Random access to the elements of an accessor: packed, interleaved or sparse, of any component type.
/// Constructing it checks that they lie within their buffers.
class GltfAccessor {
public:
    /// With `ofMatrices`, each column of a 4x4 matrix is an element.
    GltfAccessor(const GltfDocument& document, int index, bool ofMatrices = false);

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] int components() const { return components_; }
    /// Components that it lacks are 1. Refuses NaN and infinity.
    [[nodiscard]] glm::dvec4 operator[](std::size_t element) const;
    /// The same, but with whatever numbers the file holds.
    [[nodiscard]] glm::dvec4 unchecked(std::size_t element) const;

    [[noreturn]] void refuse(std::string_view cause) const;

private:
    [[nodiscard]] BinaryType binaryTypeOf(int componentType) const;
    /// The start of `count` items of `size` bytes, `stride` apart.
    [[nodiscard]] const char* locate(int bufferView, std::uint64_t offset, std::uint64_t count,
                                     std::uint64_t size, std::uint64_t stride) const;
    void readSparse(const tinygltf::Accessor& source);

    const GltfDocument& document_;
    int index_;
    std::size_t count_ = 0;
    int components_ = 0;
    BinaryType type_ = BinaryType::Float;
    std::size_t componentBytes_ = 0;
    double divisor_ = 1;
    const char* data_ = nullptr;  ///< Null when every element starts as zero.
    std::size_t stride_ = 0;
    std::vector<std::uint32_t> sparseElements_;  ///< Increasing.
    const char* sparseData_ = nullptr;
};

}  // namespace shadelab
