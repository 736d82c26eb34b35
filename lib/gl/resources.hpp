#pragma once

#include <map>
#include <memory>
#include <string>

#include "gl/gpu_mesh.hpp"
#include "gl/program.hpp"
#include "render/renderer.hpp"

namespace shadelab::gl {

struct Limits {
    int samples = 0;
    int textureSide = 0;
    int pictureSide = 0;
    int varyingSlots = 0;
    int lights = 0;
};

/// What all the pipelines of one context share: programs, meshes and textures, each made once.
class Resources {
public:
    Resources();

    [[nodiscard]] const Limits& limits() const { return limits_; }

    /// Whether the driver shades on the processor, inside the calls that draw.
    [[nodiscard]] bool isSoftware() const { return isSoftware_; }
    /// Whether a GPU draws, whose driver is reset if one frame takes too long.
    [[nodiscard]] bool hasWatchdog() const { return hasWatchdog_; }

    /// Whether a shader can ask for a derivative in each row and column of a quad.
    [[nodiscard]] bool hasFineDerivatives() const { return hasFineDerivatives_; }

    /// Throws InputError if the shaders would need more than the device has.
    void checkLimits(const ShaderSpec& spec) const;
    std::shared_ptr<Program> program(const ShaderSources& sources, bool capturesBake = false);
    std::shared_ptr<GpuMesh> mesh(const std::shared_ptr<const Mesh>& mesh, const MeshNeeds& needs);
    std::shared_ptr<Texture> texture(const std::shared_ptr<const Image>& image, Encoding encoding);
    std::shared_ptr<Texture> texture(const std::shared_ptr<const EnvironmentMap>& map);

    /// Frees what belongs to meshes and images that are gone, and idle programs once there are many.
    void tidy();

    /// The most lights for which these shaders fit the device's varyings.
    [[nodiscard]] int mostLights(ShaderSpec spec) const;

private:
    // The weak pointer tells an object from a later one at the same address.
    template <typename Source, typename Made>
    struct Entry {
        std::weak_ptr<const Source> source;
        std::shared_ptr<Made> made;

        std::shared_ptr<Made> madeFrom(const std::shared_ptr<const Source>& wanted, const auto& make) {
            if (source.expired()) {
                *this = {wanted, std::make_shared<Made>(make())};
            }
            return made;
        }
    };

    Limits limits_;
    bool isSoftware_ = false;
    bool hasWatchdog_ = true;
    bool hasFineDerivatives_ = false;
    std::map<std::string, std::shared_ptr<Program>> programs_;
    std::map<std::pair<const Mesh*, MeshNeeds>, Entry<Mesh, GpuMesh>> meshes_;
    std::map<std::pair<const Image*, Encoding>, Entry<Image, Texture>> textures_;
    std::map<const EnvironmentMap*, Entry<EnvironmentMap, Texture>> environments_;
};

}  // namespace shadelab::gl
