#pragma once

#include <functional>
#include <span>

#include "buffers/vertex_layout.hpp"
#include "culling/light_mask.hpp"

// The bytes of a mesh's attributes, the same for OpenGL and for a web page.
namespace shadelab {

/// The locations of shadergen/templates/attributes.glsl.
enum class Attribute : unsigned {
    Position,
    Normal,
    Uv,
    SecondUv,
    Tangent,
    Color,
    Cluster,
    NextPosition,
    NextNormal,
    NextTangent,
    PreviousPosition,
    PreviousNormal,
    PreviousTangent,
    Baked,
    BakedBack,
    LightsSeen,
    FaceCenter = NextPosition,
    FaceNormal = NextNormal,
};

inline bool isInteger(Attribute attribute) {
    return attribute == Attribute::Cluster || attribute == Attribute::LightsSeen;
}

/// The bits of Attribute::LightsSeen.
constexpr std::size_t kMostShadowedLights = 128;

struct VertexStream {
    Attribute attribute = Attribute::Position;
    int components = 0;  ///< Floats, or unsigned integers.
    std::span<const std::byte> bytes;
};

/// Visits each attribute that the mesh has. The bytes last only for the call.
void forEachStream(const Mesh& mesh, const VertexLayout& layout, MeshNeeds::Sharing sharing,
                   const std::function<void(const VertexStream&)>& visit);

/// Attribute::LightsSeen. `reaching` has the lights that reach each vertex of the mesh that was laid out.
std::vector<std::array<std::uint32_t, 4>> lightsSeenBy(const VertexLayout& layout, MeshNeeds::Sharing sharing,
                                                       std::span<const LightMask> reaching,
                                                       const LightLayout& lights);

}  // namespace shadelab
