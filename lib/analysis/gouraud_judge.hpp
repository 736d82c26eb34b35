#pragma once

#include <array>

#include "analysis/falloff.hpp"
#include "analysis/light_bounds.hpp"
#include "analysis/light_mask.hpp"
#include "analysis/subdivider.hpp"

namespace shadelab {

/// In the world. The normal need not have unit length.
struct SurfacePoint {
    glm::vec3 position{0.0F};
    glm::vec3 normal{0.0F};
};

/// Finds where lighting only a triangle's corners would be off by more than Technique::threshold.
/// It judges by a grey likeness of the model: a cosine and one lobe, without textures.
class GouraudJudge {
public:
    GouraudJudge(const LightTable& lights, const Camera& camera, Size size, const Material& material,
                 const Technique& technique, const Model& model);

    /// The lights that may be far from linear over triangles of a cluster whose edges are at most
    /// `edgeLength` long and turn the normal by at most `normalStep`.
    [[nodiscard]] LightMask unevenLights(const Arrivals& arrivals, const PlacedCluster& cluster,
                                         float edgeLength, float normalStep,
                                         const LightMask& highlights) const;

    /// The normals are those of the side that shows.
    [[nodiscard]] Cuts cuts(const std::array<SurfacePoint, 3>& corners, const LightMask& lights) const;

private:
    /// One light at one point.
    struct Sample {
        glm::vec3 toLight{0.0F};
        glm::vec3 peakNormal{0.0F};  ///< The normal that would give the brightest highlight.
        float brightness = 0;
    };
    struct Suspects;

    [[nodiscard]] Sample sample(const SurfacePoint& point, std::size_t light) const;
    [[nodiscard]] float highlight(float cosine) const;
    void suspect(Suspects& suspects, const std::array<SurfacePoint, 3>& corners, std::size_t light) const;
    [[nodiscard]] bool worthCutting(const SurfacePoint& a, const SurfacePoint& b) const;

    const LightTable& lights_;
    const Technique& technique_;
    Lobe lobe_;
    Falloff falloff_;
    glm::vec3 eye_;
    glm::vec3 backward_;
    float pixelAngle_;
    float ambient_;
    float diffuse_;
    float specular_;
};

}  // namespace shadelab
