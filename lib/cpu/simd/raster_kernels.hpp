#pragma once

#include <cstdint>

#include "cpu/raster/tile.hpp"
#include "cpu/raster/view.hpp"
#include "cpu/simd/vector_kernels.hpp"

namespace shadelab::cpu {

/// A triangle ready to cover one sample of each pixel. Values are those at the top left of `bounds`.
struct Coverage {
    Rect bounds;
    std::array<std::int32_t, 3> edges;  ///< None is negative inside the triangle.
    std::array<std::int32_t, 3> edgesPerX;
    std::array<std::int32_t, 3> edgesPerY;
    float inverseDepth;
    float inverseDepthPerX;
    float inverseDepthPerY;
    std::int32_t id;
};

/// Where a batch's pixels lie in their triangles.
struct Placement {
    Columns3 weights;  ///< Barycentric, with correct perspective.
    Column depth{};
};

/// From vertices to the pixels of a tile, and from those to the values of their triangles.
class RasterKernels {
public:
    /// Writes up to kMaxLanes more than `count`.
    virtual void project(int count, const Columns3& positions, const glm::mat4x3& screenFromMesh,
                         const View& view, ScreenVertex* out) const = 0;
    /// Writes the id and depth where the triangle is nearest. May go up to kMaxLanes past its bounds.
    virtual void cover(const Coverage& triangle, Plane<float>& inverseDepths,
                       Plane<std::int32_t>& ids) const = 0;
    /// Lists the pixels of `area` that show a run, row by row, and returns how many there are.
    virtual int collect(const Plane<std::int32_t>& seen, const Rect& area, const Run& run,
                        std::int32_t* pixels, std::int32_t* ids) const = 0;

    virtual void place(const Batch& batch, const View& view, Placement& placement) const = 0;
    /// The points of the world that pixels show at these depths. Reads only the batch's pixels.
    virtual void unproject(const Batch& batch, const View& view, const Column& depth,
                           Columns3& positions) const = 0;
    /// Blends one value for each vertex.
    virtual void interpolate(const Batch& batch, const Placement& placement, const glm::vec4* values,
                             Columns3& xyz, Column& w) const = 0;
    /// `uvs` has a blend() for each id.
    virtual void mapTexture(const Batch& batch, const Gradient* uvs, TexturePoints& points) const = 0;

    virtual void read(const Batch& batch, const ColorPlanes& planes, Columns3& colors) const = 0;
    /// Writes to each pixel's number shifted right, which is its place in a grid of spacing 2^shift.
    virtual void write(const Batch& batch, int shift, const Columns3& colors, ColorPlanes& planes) const = 0;

protected:
    ~RasterKernels() = default;
};

const RasterKernels& rasterKernels();

}  // namespace shadelab::cpu
