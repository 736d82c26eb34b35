#pragma once

#include "cpu/shade/surface_reader.hpp"

namespace shadelab::cpu {

/// How many lights a triangle's pixels add, and how many of those have a highlight.
glm::ivec2 countLights(const PreparedDraw& draw, const Triangle& triangle);

/// The colours of the debug views that show no light.
class DebugShader {
public:
    DebugShader(const FrameState& state, SurfaceReader& reader) : state_(state), reader_(reader) {}

    const Columns3& shade(const Batch& batch, const Plane<SampleKind>& kinds);

private:
    void readNormals(const Batch& batch);
    void readTangents(const Batch& batch);
    void readUvs(const Batch& batch);
    void readWireframe(const Batch& batch);
    void readRestored(const Batch& batch);

    const FrameState& state_;
    SurfaceReader& reader_;
    Columns3 values_;
    Columns3 scratch_;
};

}  // namespace shadelab::cpu
