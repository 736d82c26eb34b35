#pragma once

#include "cpu/prepared_draw.hpp"
#include "cpu/shade/span_normals.hpp"

namespace shadelab::cpu {

/// What the surface is at a batch of pixels. Vectors come out reversed on back faces.
class SurfaceReader {
public:
    explicit SurfaceReader(const FrameState& state)
        : state_(state), kernels_(state.kernels()), spans_(state.kernels()) {}

    void begin(const Batch& batch);

    const Placement& placement();
    void readPositions(Columns3& out);
    /// As interpolated, so a little short.
    void readVectors(const Varying& vectors, Columns3& out);
    /// Restored as the technique asks.
    void readUnitVectors(const Varying& vectors, Columns3& out);
    /// With any bumps. `smooth` is without, and is set only if there are some.
    void readNormals(Space space, Columns3& normals, Columns3& smooth);
    void readBaked(Columns3& out);
    const Column& visibility(std::size_t light);

    const TexturePoints& texturePoints(int set);
    void readMap(const TextureCache::Handle& texture, const TextureMap& map, Columns3& out);
    /// The texture, times the vertex colours if asked. False, with nothing written, if there is neither.
    bool readTint(bool withVertexColors, Columns3& out);
    const Column& alpha();

    [[nodiscard]] const SpanNormals& spans() const { return spans_; }

private:
    void interpolate(const Varying& values, Columns3& out);
    void reverseBackFaces(Columns3& vectors);

    const FrameState& state_;
    const Kernels& kernels_;
    Batch batch_;
    const PreparedDraw* draw_ = nullptr;

    // Each is made when it is first needed for a batch.
    bool isPlaced_ = false;
    bool hasSpans_ = false;
    bool hasSides_ = false;
    int mappedSet_ = -1;
    const Varying* visibilityRead_ = nullptr;
    Placement placement_;
    SpanNormals spans_;
    Column sides_{};
    TexturePoints texturePoints_;
    Columns3 visibility_;
    Column fourthVisibility_{};

    Columns3 tangent_;
    Columns3 bitangent_;
    Columns3 scratch_;
    Column fourth_{};
};

}  // namespace shadelab::cpu
