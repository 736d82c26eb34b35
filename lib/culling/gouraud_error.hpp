#pragma once

#include <array>

#include "culling/falloff.hpp"
#include "culling/light_bounds.hpp"
#include "culling/light_culler.hpp"
#include "culling/subdivider.hpp"

namespace shadelab {

/// In the world. The normal need not have unit length.
struct SurfacePoint {
    glm::vec3 position{0.0F};
    glm::vec3 normal{0.0F};
};

/// Finds where lighting only a triangle's corners would be off by more than Technique::threshold.
/// It uses a one-channel stand-in for the model: a cosine and one lobe, without textures.
class GouraudErrorEstimator {
public:
    GouraudErrorEstimator(const LightTable& lights, const Camera& camera, Size size, const Material& material,
                          const Technique& technique, const Model& model);

    /// The lights that may be far from linear over triangles of a cluster whose edges are at most
    /// `edgeLength` long and turn the normal by at most `normalStep`.
    [[nodiscard]] LightMask unevenLights(const IncidenceBounds& incidence, const PlacedCluster& cluster,
                                         float edgeLength, float normalStep,
                                         const ClusterLights& culled) const;

    /// The normals are those of the side that shows.
    [[nodiscard]] Cuts cuts(const std::array<SurfacePoint, 3>& corners, const LightMask& lights) const;

private:
    /// One light at one point.
    struct Sample {
        glm::vec3 toLight{0.0F};
        glm::vec3 peakNormal{0.0F};  ///< The normal that would give the brightest highlight.
        float normalToLight = 0;
        float lobeCosine = 0;
        float strength = 0;    ///< Attenuation and the spot's falloff, without its cutoff.
        float pastCutoff = 0;  ///< As a difference of cosines; negative inside the spot.
        float brightness = 0;
    };
    /// How one light changes along the edges of a triangle. Steps are chords between unit vectors.
    struct Change {
        float strength = 0;
        float normalStep = 0;
        float lightStep = 0;
        float lobeStep = 0;
        float lobeHeight = 0;
        bool terminator = true;
        bool cutoff = false;
    };
    struct ErrorCandidates;

    [[nodiscard]] Sample sample(const SurfacePoint& point, std::size_t light) const;
    [[nodiscard]] float highlight(float cosine) const;
    [[nodiscard]] bool isUneven(std::size_t light, const Change& change) const;
    [[nodiscard]] Change changeOver(const std::array<Sample, 3>& samples, float normalStep) const;
    void suspect(ErrorCandidates& candidates, const std::array<SurfacePoint, 3>& corners,
                 const std::array<Sample, 3>& samples, std::size_t light) const;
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
    float sharpness_ = 0;  ///< The lobe's second derivative at its peak.
};

}  // namespace shadelab
