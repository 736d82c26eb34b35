#pragma once

#include <span>

#include "culling/light_culler.hpp"
#include "shadergen/shader_spec.hpp"

// Long lists in the rows of a texture, as shadergen/templates/lookups.glsl reads them.
namespace shadelab {

constexpr std::size_t kListWidth = 1024;

/// The texels that a list of this length must be padded to.
inline std::size_t paddedListLength(std::size_t length) {
    return (length / kListWidth + 1) * kListWidth;
}

using LightListTexel = std::array<std::uint16_t, 4>;

/// The texels from one list of lights to the next.
std::size_t lightListLength(const LightLayout& lights);
/// What a cluster keeps when nothing is culled.
ClusterLights everyLight(const LightLayout& lights);
/// Writes one list at the start of `texels`.
void writeLightList(std::span<LightListTexel> texels, const ClusterLights& kept, const LightLayout& lights,
                    const SurfaceFeatures& surface);

}  // namespace shadelab
