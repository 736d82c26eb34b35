#pragma once

#include <array>
#include <glm/vec3.hpp>

// Points are shaded in batches, with one array for each number, so that SIMD lanes are always full.
namespace shadelab::cpu {

/// The most floats in a vector. Kernels may read and write this far past the last item of an array.
constexpr int kMaxLanes = 16;

/// The most points in a batch: enough to hide the cost of a call, few enough to stay in the first cache.
constexpr int kBatch = 128;

template <typename Value>
struct alignas(64) ColumnOf : std::array<Value, kBatch + kMaxLanes> {};

using Column = ColumnOf<float>;

/// Vectors or colours.
struct Columns3 {
    Column x{};
    Column y{};
    Column z{};

    [[nodiscard]] glm::vec3 at(int index) const { return {x[index], y[index], z[index]}; }
    void set(int index, const glm::vec3& value) {
        x[index] = value.x;
        y[index] = value.y;
        z[index] = value.z;
    }
};

}  // namespace shadelab::cpu
