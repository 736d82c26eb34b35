#pragma once

#include <memory>
#include <span>

#include "scene/frame.hpp"
#include "technique/technique.hpp"

namespace shadelab {

/// Vectors or colours, as one array for each component.
template <typename Number>
struct Components {
    std::span<Number> x;
    std::span<Number> y;
    std::span<Number> z;
};

/// Points in the world, with their unit normals.
struct Points {
    Components<const float> positions;
    Components<const float> normals;
};

/// Lights arrays of points with SIMD kernels, with no rasterizer.
class PointLighter {
public:
    /// Throws InputError for a user's model, and for any option but those of the model itself, power and
    /// viewer.
    /// 0 threads means one for each core.
    explicit PointLighter(const Technique& technique, int threads = 0);
    ~PointLighter();
    PointLighter(const PointLighter&) = delete;
    PointLighter& operator=(const PointLighter&) = delete;

    /// Writes each point's linear colour, up to 1, into arrays of its own. The material's maps are not read.
    /// Throws InputError unless all nine arrays have one length.
    void light(const Points& points, const Material& material, std::span<const PlacedLight> lights,
               const Camera& camera, const Components<float>& colors);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace shadelab
