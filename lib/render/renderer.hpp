#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/image.hpp"
#include "core/progress.hpp"
#include "render/frame_clock.hpp"
#include "render/renderer_table.hpp"
#include "scene/frame.hpp"
#include "technique/debug_view.hpp"
#include "technique/technique.hpp"

namespace shadelab {

class FrameInspector;

struct RenderSettings {
    Size size{512, 512};
    int msaa = 1;  ///< More than the device has gives its maximum and a warning.
    DebugView view = DebugView::Shaded;
    /// An image shader whose frame would take longer is refused. 0 is a limit that suits the device.
    double maxFrameSeconds = 0;
    bool asGlslEs = false;  ///< See PlanOptions::asGlslEs.

    bool operator==(const RenderSettings&) const = default;
};

struct DeviceInfo {
    RendererKind kind = RendererKind::Gl;
    std::string name;
    std::string vendor;
    std::string driver;  ///< GL_VERSION, or the SIMD instruction set.
    int threads = 0;     ///< 0 where the driver decides.
    int maxSamples = 1;
    int maxTextureSide = 0;
    int maxTangentSpaceLights = 0;
    bool isSoftware = false;  ///< It shades on the processor.
};

/// Counted from a real frame, never estimated.
struct FrameCounts {
    std::uint64_t coveredPixels = 0;
    std::uint64_t litSamples = 0;  ///< Points at which the lighting equation, or a user's shader, ran.

    // Covered pixels by their colour in DebugView::Samples.
    std::uint64_t edgePixels = 0;
    std::uint64_t regularPixels = 0;
    std::uint64_t adaptivePixels = 0;
    std::uint64_t interpolatedPixels = 0;

    // Summed over covered pixels: the lights that culling kept, and those of them that kept a highlight.
    std::uint64_t lightsKept = 0;
    std::uint64_t highlightsKept = 0;
};

/// A frame of code that records. See Model::records.
struct Recording {
    Image picture;                  ///< With a whole shader's own alpha.
    std::vector<glm::vec4> colors;  ///< The picture before it was clamped and rounded.
    /// For each unit of the code, each pixel's record, top row first. It is zero where nothing was drawn. A
    /// buffer of another size is resampled, and for a vertex stage a pixel has the record of its triangle's
    /// last vertex.
    std::vector<std::vector<glm::vec4>> records;
    std::vector<double> runsPerRecord;  ///< For each unit, how many runs of its code a record stands for.
};

/// One technique drawing into one target. It may not outlive its Renderer.
class Pipeline {
public:
    virtual ~Pipeline() = default;

    /// Runs the frames that an image shader's buffers need before this one, which draw() would otherwise do.
    virtual void catchUp(const Frame& /*frame*/, const Progress& /*progress*/) {}
    /// Starts drawing. The first frame of a scene compiles, uploads and bakes what it needs, and throws
    /// InputError if it cannot; later frames of that scene do only the technique's own work.
    virtual void draw(const Frame& frame) = 0;
    /// What each pass of the frame that was drawn last does. Empty if the renderer has no passes.
    [[nodiscard]] virtual std::vector<std::string> passes() const { return {}; }
    /// Does the work that comes before the passes, and the first `count` of them.
    virtual void drawPasses(const Frame& frame, std::size_t /*count*/) { draw(frame); }
    /// Waits for all that was drawn.
    virtual void finish() = 0;
    /// Hands the frame to the device. The next is drawn into another target, so that a tiling GPU cannot
    /// leave this one unshaded.
    virtual void flush() {}
    /// Whether the device works through flushed frames while the processor goes on. A software renderer
    /// does not count, since it shades inside the calls that submit.
    [[nodiscard]] virtual bool queuesFrames() const { return false; }
    /// The last frame drawn.
    virtual Image read() = 0;
    /// Draws the frame with counters on, which is slower. Afterwards read() gives that frame.
    virtual FrameCounts count(const Frame& frame) = 0;
    /// Draws a frame of code that records, for which read() gives nothing. Only OpenGL runs such code.
    virtual Recording record(const Frame& /*frame*/) { return {}; }

    /// Runs one unit of the frame that was recorded last again, at one pixel from the top left.
    virtual glm::vec4 recordAgain(const Frame& /*frame*/, std::size_t /*unit*/, glm::ivec2 /*pixel*/) {
        return {};
    }

    /// Shows the inspector a frame's draws, after which read() gives nothing. Only OpenGL has such draws.
    virtual void inspect(const Frame& /*frame*/, FrameInspector& /*inspector*/) {}

    /// Takes the continuous parameters of a technique that is otherwise the same.
    virtual void retune(const Technique& technique) = 0;
    /// With the MSAA really in use.
    [[nodiscard]] virtual const RenderSettings& settings() const = 0;
};

/// Unit vectors at one point of a surface.
struct Directions {
    glm::vec3 normal{0, 0, 1};
    glm::vec3 toLight{0, 0, 1};
    glm::vec3 toViewer{0, 0, 1};
};

/// A device. Use it, and its pipelines, on the thread that made it.
class Renderer {
public:
    virtual ~Renderer() = default;

    [[nodiscard]] virtual DeviceInfo device() const = 0;
    /// Throws InputError with the reason if this renderer refuses the technique or the settings.
    virtual std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                                     const RenderSettings& settings) = 0;
    /// Runs the technique's own reflectance() on each set of directions, unclamped.
    virtual std::vector<glm::vec3> reflectance(const Technique& technique, const Material& material,
                                               std::span<const Directions> directions) = 0;
    /// The device's own timers, best first and not yet validated. Wall time is not among them.
    virtual std::vector<std::unique_ptr<FrameClock>> createClocks() = 0;
};

/// Draws one frame and reads it back.
inline Image renderImage(Renderer& renderer, const Frame& frame, const Technique& technique,
                         const RenderSettings& settings) {
    const std::unique_ptr<Pipeline> pipeline = renderer.createPipeline(technique, settings);
    pipeline->draw(frame);
    return pipeline->read();
}

}  // namespace shadelab
