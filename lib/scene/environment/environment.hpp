#pragma once

#include <array>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <memory>
#include <string>
#include <vector>

#include "core/image.hpp"

namespace shadelab {

inline float luminanceOf(const glm::vec3& color) {
    return 0.2126F * color.r + 0.7152F * color.g + 0.0722F * color.b;
}

/// Linear values without bounds.
using FloatImage = BasicImage<glm::vec3>;

/// What a white matte surface reflects, as glsl/environment/irradiance.glsl reads it.
struct Irradiance {
    static constexpr std::size_t kSuns = 3;

    std::array<glm::vec3, 9> harmonics{};
    std::array<glm::vec3, kSuns> sunDirections{};
    std::array<glm::vec3, kSuns> sunColors{};
};

/// An environment, prepared for shading. Immutable once shared.
struct EnvironmentMap {
    std::string source;  ///< An absolute path, or kStudio.
    FloatImage atlas;    ///< Row 0 is at v = 0. glsl/environment/atlas.glsl has the layout.
    float unit = 1;  ///< The radiance that 1 stands for here, chosen so that half floats can hold the atlas.
    float meanLuminance = 0;
    Irradiance irradiance;
};

constexpr int kMostEnvironmentSamples = 4096;
constexpr const char* kStudio = "studio";

/// `panorama` is equirectangular: its top row is +Y, its centre -Z, and +X is three quarters across. Its
/// values are finite and not negative.
EnvironmentMap prepareEnvironment(const FloatImage& panorama, std::string source);

/// What glsl/environment/atlas.glsl gives for a GGX lobe about a direction in the map's own space.
glm::vec3 prefilteredRadianceOf(const EnvironmentMap& map, const glm::vec3& direction, float alpha);

/// What GGX reflects of even light: F0 * x + y. In z, the share that Fresnel leaves to the diffuse term.
glm::vec3 ggxAlbedoAt(float NoV, float alpha);

/// A grey room with three soft boxes.
FloatImage studioPanorama();

struct Environment {
    std::shared_ptr<const EnvironmentMap> map;  ///< Null for none.
    float intensity = 1;
    float rotationDegrees = 0;  ///< Counter-clockwise, seen from above.
    bool visible = false;       ///< It is drawn in place of the background.

    [[nodiscard]] bool isShown() const { return map && visible; }
    bool operator==(const Environment&) const = default;
};

/// The numbers by which a shader reads an environment.
struct EnvironmentInputs {
    EnvironmentInputs() = default;
    explicit EnvironmentInputs(const Environment& environment);

    const EnvironmentMap* map = nullptr;
    float scale = 0;       ///< From the map's values to radiance.
    glm::vec2 turn{1, 0};  ///< The cosine and the sine of its rotation.
    float lastLevel = 0;
};

enum class Tonemap { None, Neutral, Aces };

/// How light becomes a displayed colour.
struct ToneMapping {
    static constexpr float kMostStops = 30;

    Tonemap curve = Tonemap::None;
    float exposure = 0;  ///< In stops.

    [[nodiscard]] bool changesLight() const { return curve != Tonemap::None || exposure != 0; }
};

}  // namespace shadelab
