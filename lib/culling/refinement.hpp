#pragma once

#include <array>
#include <tuple>
#include <vector>

#include "scene/frame.hpp"
#include "technique/technique.hpp"

// Gathered light is interpolated between vertices, so a mesh needs more of them where light changes fast.
namespace shadelab {

/// All that decides how fine a mesh must be. Neither the camera nor the time changes it, so a mesh is refined
/// only once.
struct Fineness {
    using Triple = std::array<float, 3>;

    struct PointLight {
        float brightness = 1;
        Triple attenuation{1, 0, 0};
        /// In the mesh's space: where it is, or will be. With none, it may pass `passingDistance` from any
        /// point.
        std::vector<Triple> places;

        bool operator==(const PointLight&) const = default;
        bool operator<(const PointLight& other) const {
            return std::tie(brightness, attenuation, places) <
                   std::tie(other.brightness, other.attenuation, other.places);
        }
    };

    float deviation = 0;     ///< The error that an edge may have, in the root of brightness.
    Triple scale{1, 1, 1};   ///< From the mesh's space to the lengths below.
    float finestDetail = 0;  ///< An error counts for less on an edge that is shorter than this.
    float passingDistance = 1;
    float diffuse = 1;
    float highlightPeak = 0;
    float highlightWidth = 1;  ///< In radians.
    std::vector<PointLight> lights;

    bool operator==(const Fineness&) const = default;
    bool operator<(const Fineness& other) const { return members() < other.members(); }

private:
    [[nodiscard]] std::tuple<float, Triple, float, float, float, float, float, const std::vector<PointLight>&>
    members() const {
        return {deviation, scale,         finestDetail,   passingDistance,
                diffuse,   highlightPeak, highlightWidth, lights};
    }
};

/// Reuses the memory of `fineness`, since each frame asks again.
void findFineness(const Frame& frame, const Draw& draw, const Model& model, float deviation,
                  Fineness& fineness);

/// Halves each edge on which interpolated light is estimated to err by more than the deviation. It stops
/// early once 32,768 triangles have been added.
Mesh refined(const Mesh& mesh, const Fineness& fineness);

}  // namespace shadelab
