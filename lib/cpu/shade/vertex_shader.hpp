#pragma once

#include "cpu/shade/environment_lighter.hpp"

namespace shadelab::cpu {

/// Up to kBatch consecutive vertices or sites of a draw. `first` is a multiple of kBatch.
struct VertexBatch {
    PreparedDraw& draw;
    std::size_t first;
    int count;
};

/// One thread's work on vertices.
class VertexShader {
public:
    explicit VertexShader(const FrameState& state)
        : state_(state),
          vectors_(state.kernels().vectors),
          accumulator_(state.lighting),
          environment_(state) {}

    /// Projects vertices, and makes the vectors that pixels will interpolate.
    void transform(const VertexBatch& batch);
    /// Lights the sides of sites that can be seen. Returns how many sites it lit.
    int light(const VertexBatch& batch);
    /// Stores the ambient and diffuse light of the lights that do not move.
    void bake(const VertexBatch& batch);

private:
    void makeFrames(const VertexBatch& batch);
    void enterTangentSpace(const VertexBatch& batch);
    void loadSites(const VertexBatch& batch, int side);
    /// False, with nothing written, if the draw does not read that map.
    bool readMap(const VertexBatch& batch, MapSlot slot, Columns3& texels);
    void addLights(const VertexBatch& batch, const LightChoice& choice);
    void lightSide(const VertexBatch& batch, int side, const LightChoice& choice);

    const FrameState& state_;
    const VectorKernels& vectors_;
    LightAccumulator accumulator_;
    EnvironmentLighter environment_;
    Columns3 tangent_;
    Columns3 bitangent_;
    Columns3 scratch_;
    TexturePoints texturePoints_;
};

/// A site's own value, or the mean of a flat triangle's corners. `read` takes a vertex's number.
template <typename Read>
auto atSite(const PreparedDraw& draw, std::size_t site, const Read& read) {
    if (!draw.isFlat) {
        return read(site);
    }
    const std::uint32_t* corners = &draw.indices[3 * site];
    return (read(corners[0]) + read(corners[1]) + read(corners[2])) * (1.0F / 3);
}

}  // namespace shadelab::cpu
