#include "gl/gl_renderer.hpp"

#include <mutex>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "gl/context.hpp"
#include "gl/gl_pipeline.hpp"
#include "gl/probe.hpp"
#include "gl/timer_query.hpp"
#include "render/checks.hpp"

namespace shadelab {
namespace {

void loadFunctions(GlLoader loader) {
    // The loader's pointers are global, and another thread may be drawing through them.
    static std::mutex mutex;
    static GlLoader loadedBy = nullptr;
    const std::scoped_lock lock(mutex);
    if (loadedBy == loader) {
        return;
    }
    if (gladLoadGL(loader) < GLAD_MAKE_VERSION(3, 3)) {
        throw DeviceError("no usable OpenGL 3.3: the driver is older; --renderer cpu draws without OpenGL");
    }
    loadedBy = loader;
}

struct FoundDevice {
    int index = 0;  ///< For OffscreenContext.
    std::string name;
};

// Only a context can tell a device's name. The last candidate is the default device again, if any came
// before.
std::vector<FoundDevice> findDevices(int threads) {
    std::vector<FoundDevice> devices;
    const int count = gl::OffscreenContext::deviceCount();
    for (int index = 0; index < count; ++index) {
        try {
            const gl::OffscreenContext context(gl::Profile::Core, threads, index);
            loadFunctions(&gl::OffscreenContext::findFunction);
            const std::string name = gl::glText(GL_RENDERER);
            if (index + 1 < count || std::none_of(devices.begin(), devices.end(),
                                                  [&](const FoundDevice& d) { return d.name == name; })) {
                devices.push_back({index, name});
            }
        } catch (const DeviceError&) {
            continue;  // It lacks OpenGL 3.3, so it is not listed.
        }
    }
    return devices;
}

class GlRenderer final : public Renderer {
public:
    GlRenderer(std::shared_ptr<gl::OffscreenContext> context, int threads)
        : context_(std::move(context)), threads_(threads) {}

    [[nodiscard]] DeviceInfo device() const override {
        const gl::Limits& limits = resources_.limits();
        ShaderSpec tangentSpace;
        tangentSpace.technique.space = Space::Tangent;
        tangentSpace.surface.model = tangentSpace.technique.model.get();
        tangentSpace.surface.maps[kNormalMap] = true;
        const std::string name = gl::glText(GL_RENDERER);
        return {RendererKind::Gl,
                name,
                gl::glText(GL_VENDOR),
                gl::glText(GL_VERSION),
                name.starts_with("llvmpipe") ? threads_ : 0,
                limits.samples,
                limits.textureSide,
                resources_.mostLights(tangentSpace),
                !resources_.hasWatchdog()};
    }

    std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                             const RenderSettings& settings) override {
        checkDrawable(technique, RendererKind::Gl);
        const gl::Limits& limits = resources_.limits();
        return std::make_unique<gl::GlPipeline>(resources_, technique,
                                                fitted(settings, limits.samples, limits.pictureSide));
    }

    std::vector<glm::vec3> reflectance(const Technique& technique, const Material& material,
                                       std::span<const Directions> directions) override {
        checkDrawable(technique, RendererKind::Gl);
        if (technique.model->is<WholeShader>()) {
            throw InputError(technique.model->name +
                             " is a whole shader, so it has no reflectance() to plot");
        }
        return gl::probeReflectance(resources_, technique, material, directions);
    }

    std::vector<std::unique_ptr<FrameClock>> createClocks() override { return createGlClocks(); }

private:
    std::shared_ptr<gl::OffscreenContext> context_;
    int threads_;
    gl::Resources resources_;
};

}  // namespace

std::unique_ptr<Renderer> createOffscreenGlRenderer(int threads, std::optional<std::size_t> device) {
    // Renderers on one thread share a context, so that none has to make its own current before each call.
    thread_local std::weak_ptr<gl::OffscreenContext> shared;
    std::shared_ptr<gl::OffscreenContext> context = shared.lock();
    if (!context) {
        shared = context = std::make_shared<gl::OffscreenContext>(
            gl::Profile::Core, threads,
            device ? std::optional(findDevices(threads).at(*device).index) : std::nullopt);
    }
    loadFunctions(&gl::OffscreenContext::findFunction);
    return std::make_unique<GlRenderer>(std::move(context), threads);
}

std::vector<std::string> glDeviceNames(int threads) {
    return mapped(findDevices(threads), &FoundDevice::name);
}

std::unique_ptr<Renderer> createGlRenderer(GlLoader loader) {
    loadFunctions(loader);
    return std::make_unique<GlRenderer>(nullptr, 0);
}

unsigned glTextureOf(Pipeline& pipeline) {
    auto* drawn = dynamic_cast<gl::GlPipeline*>(&pipeline);
    return drawn != nullptr ? drawn->texture() : 0;
}

}  // namespace shadelab
