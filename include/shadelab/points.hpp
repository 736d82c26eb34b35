#pragma once

#include <array>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "shadelab/error.hpp"

// Lights arrays of points on the CPU, with SIMD and no rasterizer. Colours are linear, and the members mean
// what the keys of a scene file do.
namespace shadelab::lab {

using Vec3 = std::array<float, 3>;

struct Light {
    enum class Type { Point, Spot, Directional };

    Type type = Type::Point;
    Vec3 position{0, 0, 0};
    Vec3 direction{0, -1, 0};  ///< The way the light travels; of any length but zero.
    Vec3 color{1, 1, 1};
    Vec3 ambient{0, 0, 0};
    Vec3 attenuation{1, 0, 0};
    float cutoffDegrees = 25;
    float exponent = 0;
};

struct Material {
    Vec3 diffuse{0.8F, 0.8F, 0.8F};
    Vec3 specular{0.5F, 0.5F, 0.5F};
    Vec3 ambient{0, 0, 0};
    Vec3 emissive{0, 0, 0};
    float shininess = 32;
    float roughness = 0.4F;
    float metallic = 0;
};

struct Lighting {
    std::vector<Light> lights;
    Material material;
    Vec3 eye{0, 0, 5};
    Vec3 target{0, 0, 0};  ///< Only for viewer=infinite.
};

/// Vectors or colours, as one array for each component.
template <typename Number>
using Arrays = std::array<std::span<Number>, 3>;

class PointLighter {
public:
    /// A built-in model, with options that need no triangles or pixels. 0 threads means one for each core.
    explicit PointLighter(std::string_view technique = "blinn-phong", int threads = 0);
    ~PointLighter();
    PointLighter(PointLighter&& other) noexcept;
    PointLighter& operator=(PointLighter&& other) noexcept;

    /// Writes each point's colour, clamped to [0, 1]. Normals have unit length, and all arrays one size.
    void light(const Lighting& lighting, const Arrays<const float>& positions,
               const Arrays<const float>& normals, const Arrays<float>& colors);

private:
    struct Data;
    std::unique_ptr<Data> data_;
};

}  // namespace shadelab::lab
