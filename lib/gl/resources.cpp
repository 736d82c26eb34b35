#include "gl/resources.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "gl/textures.hpp"

namespace shadelab::gl {
namespace {

constexpr std::size_t kMostIdlePrograms = 256;

int limitOf(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

}  // namespace

Resources::Resources() {
    for (const char* name : {"llvmpipe", "softpipe", "SWR", "Apple Software Renderer"}) {
        isSoftware_ = isSoftware_ || glText(GL_RENDERER).starts_with(name);
        hasWatchdog_ = hasWatchdog_ && glText(GL_RENDERER).find(name) == std::string::npos;
    }
    for (int index = 0; index < limitOf(GL_NUM_EXTENSIONS); ++index) {
        const std::string_view name = reinterpret_cast<const char*>(glGetStringi(GL_EXTENSIONS, index));
        hasFineDerivatives_ = hasFineDerivatives_ || name == "GL_ARB_derivative_control";
    }
    limits_.samples = std::max(limitOf(GL_MAX_SAMPLES), 1);
    limits_.textureSide = limitOf(GL_MAX_TEXTURE_SIZE);
    limits_.pictureSide = std::min(limitOf(GL_MAX_RENDERBUFFER_SIZE), limits_.textureSide);
    // Both counts take in gl_Position. GL_MAX_VARYING_COMPONENTS is an error in Apple's core profile.
    limits_.varyingSlots =
        std::min(limitOf(GL_MAX_VERTEX_OUTPUT_COMPONENTS), limitOf(GL_MAX_FRAGMENT_INPUT_COMPONENTS)) / 4 - 1;
    limits_.lights = static_cast<int>(std::min(
        limits::kLights, static_cast<std::size_t>(limitOf(GL_MAX_UNIFORM_BLOCK_SIZE)) / sizeof(ShaderLight)));
}

int Resources::mostLights(ShaderSpec spec) const {
    spec.lights.slots.resize(1);
    while (spec.lights.slots.size() <= limits::kLights && varyingSlots(spec) <= limits_.varyingSlots) {
        spec.lights.slots.emplace_back();
    }
    return static_cast<int>(spec.lights.slots.size()) - 1;
}

void Resources::checkLimits(const ShaderSpec& spec) const {
    const std::size_t lights = spec.lights.slots.size();
    if (lights > static_cast<std::size_t>(limits_.lights)) {
        throw InputError(
            fmt::format("this device holds at most {} lights, and the scene has {}", limits_.lights, lights));
    }
    if (spec.surface.shadowed && lights > kMostShadowedLights) {
        throw InputError(fmt::format("bake=occlusion on OpenGL holds at most {} lights, and the scene has {}",
                                     kMostShadowedLights, lights));
    }
    if (spec.surface.gathers && varyingSlots(spec) > limits_.varyingSlots) {
        throw InputError(
            fmt::format("directions={} needs {} varyings here, and this device has {}; use fewer",
                        spec.technique.directions, varyingSlots(spec), limits_.varyingSlots));
    }
    if (varyingSlots(spec) > limits_.varyingSlots) {
        throw InputError(fmt::format(
            "{} passes values for each light in varyings, which on this device hold at most {} lights; the "
            "scene has {}",
            spec.technique.space == Space::Tangent ? "space=tangent" : "bake=occlusion", mostLights(spec),
            lights));
    }
}

std::shared_ptr<Program> Resources::program(const ShaderSources& sources, bool capturesBake) {
    const std::string key = sources.vertex.text + sources.fragment.text;
    auto found = programs_.find(key);
    if (found == programs_.end()) {
        found = programs_.emplace(key, std::make_shared<Program>(sources, capturesBake)).first;
    }
    return found->second;
}

std::shared_ptr<GpuMesh> Resources::mesh(const std::shared_ptr<const Mesh>& mesh, const MeshNeeds& needs) {
    return meshes_[{mesh.get(), needs}].madeFrom(mesh, [&] { return GpuMesh(*mesh, needs); });
}

std::shared_ptr<Texture> Resources::texture(const std::shared_ptr<const Image>& image, Encoding encoding) {
    return textures_[{image.get(), encoding}].madeFrom(
        image, [&] { return uploadMap(*image, encoding, limits_.textureSide); });
}

std::shared_ptr<Texture> Resources::texture(const std::shared_ptr<const EnvironmentMap>& map) {
    if (map->atlas.size.width > limits_.textureSide) {
        throw InputError(fmt::format(
            "the environment needs a texture {} texels wide, past this device's limit; use a smaller map",
            map->atlas.size.width));
    }
    return environments_[map.get()].madeFrom(map, [&] { return uploadEnvironment(*map); });
}

void Resources::tidy() {
    const auto isOrphan = [](const auto& item) { return item.second.source.expired(); };
    const bool hasMany = meshes_.size() > 256;
    // A refined mesh suits only one arrangement of the lights.
    std::erase_if(meshes_, [&](const auto& item) {
        return isOrphan(item) || (hasMany && item.first.second.fineness && item.second.made.use_count() == 1);
    });
    std::erase_if(textures_, isOrphan);
    std::erase_if(environments_, isOrphan);
    if (programs_.size() > kMostIdlePrograms) {
        std::erase_if(programs_, [](const auto& item) { return item.second.use_count() == 1; });
    }
}

}  // namespace shadelab::gl
