#pragma once

#include <cstdint>
#include <glm/mat4x3.hpp>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>

#include "cpu/shade/texture.hpp"
#include "cpu/simd/columns.hpp"
#include "scene/material.hpp"
#include "technique/debug_view.hpp"

namespace shadelab::cpu {

/// A tangent frame for each point.
struct Frames {
    const Columns3& tangent;
    const Columns3& bitangent;
    const Columns3& normal;
};

/// Texture coordinates, and how they change from one pixel to the next.
struct TexturePoints {
    Column u{};
    Column v{};
    Column uPerX{};
    Column vPerX{};
    Column uPerY{};
    Column vPerY{};
};

/// Arithmetic on the first `count` items of columns. A result may replace an argument.
class VectorKernels {
public:
    [[nodiscard]] virtual const char* instructionSet() const = 0;

    virtual void load(int count, const glm::vec3* source, Columns3& out) const = 0;
    /// Writes up to kMaxLanes more than `count`.
    virtual void store(int count, const Columns3& source, glm::vec4* out) const = 0;
    virtual void fill(int count, const glm::vec3& value, Columns3& out) const = 0;
    virtual void add(int count, const Columns3& a, Columns3& sum) const = 0;
    virtual void addProduct(int count, const Columns3& a, const Columns3& b, Columns3& sum) const = 0;
    virtual void multiply(int count, const Columns3& factor, Columns3& product) const = 0;
    virtual void multiply(int count, const Column& a, const Column& b, Column& product) const = 0;
    virtual void scale(int count, const Column& factor, Columns3& product) const = 0;
    virtual void clampToUnit(int count, Columns3& colors) const = 0;
    virtual void transform(int count, const glm::mat4x3& matrix, Columns3& points) const = 0;
    virtual void crossProduct(int count, const Columns3& a, const Columns3& b, Columns3& out) const = 0;

    virtual void makeUnit(int count, Columns3& vectors) const = 0;
    virtual void findAnyTangents(int count, Columns3& normals) const = 0;
    /// For the methods that look at one vector at a time: all but Spherical and Bisect.
    virtual void restoreUnit(int count, Normalize method, const NormalCube& cube,
                             Columns3& vectors) const = 0;
    virtual void quantize(int count, Precision precision, Columns3& values) const = 0;
    virtual void slerpCorners(int count, const std::array<Columns3, 3>& corners, const Columns3& weights,
                              Columns3& out) const = 0;
    /// Starts equal-angle steps from `first` to `last`: gives the vector one step on, and twice the cosine
    /// of a step. `share` is one over the number of steps.
    virtual void startTurning(int count, const Columns3& first, const Columns3& last, const Column& share,
                              Columns3& second, Column& twiceCosine) const = 0;

    virtual void unpackNormals(int count, const glm::vec2& scale, Columns3& texels) const = 0;
    virtual void leaveTangentSpace(int count, const Frames& frames, Columns3& vectors) const = 0;
    /// The results are made unit.
    virtual void enterTangentSpace(int count, const Frames& frames, Columns3& vectors) const = 0;

    /// With the map's transform, wraps and filters. Colours come out linear.
    virtual void sample(int count, const Texture& texture, const TextureMap& map, const TexturePoints& points,
                        Columns3& out) const = 0;

    /// Replaces the arguments of the view's function in glsl/core/debug.glsl by its colour.
    /// DebugView::Samples takes a SampleKind.
    virtual void show(int count, DebugView view, Columns3& values) const = 0;

protected:
    ~VectorKernels() = default;
};

/// How a pixel came by its light.
enum class SampleKind : std::uint8_t { Interpolated, Regular, Adaptive, Edge };

const VectorKernels& vectorKernels();

}  // namespace shadelab::cpu
