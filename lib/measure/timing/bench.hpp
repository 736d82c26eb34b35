#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/image/image_metrics.hpp"
#include "measure/timing/paired.hpp"
#include "render/renderer.hpp"
#include "scene/scene.hpp"

namespace shadelab {

/// What one technique costs and loses, against the reference.
struct TechniqueResult {
    std::string technique;
    Timing timing;
    ImageError error;
    Image image;                        ///< The frame that `error` describes, unless it was not kept.
    std::optional<Estimate> overFloor;  ///< Its time in units of the floor's.
    Image referenceImage;               ///< Only where `image` is of another view than the reference's own.
};

/// The GPU that times were estimated for.
struct EstimatedGpu {
    std::string name;
    std::string basis;       ///< What its costs come from.
    std::string validation;  ///< How far off its estimates have been.
};

/// What was drawn, where, and how it was timed.
struct RunConditions {
    std::string scene;
    DeviceInfo device;
    RenderSettings settings;  ///< With the MSAA really in use.
    std::size_t triangles = 0;
    std::size_t lights = 0;
    double startSeconds = 0;
    ClockReport clock;
    int rounds = 0;
    double seconds = 0;    ///< Wall time spent in those rounds.
    bool settled = false;  ///< The intervals became tight before the budget ran out.
    bool isImageShader = false;
    bool interrupted = false;  ///< The user asked for the results so far.
    std::optional<EstimatedGpu>
        estimatedFor;  ///< Nothing was timed then, and `device` only drew the pictures.

    [[nodiscard]] const char* floorName() const { return isImageShader ? "no shading" : "no lighting"; }
};

struct BenchResult {
    RunConditions conditions;
    std::vector<TechniqueResult> results;  ///< In the order given; the first is the reference.
    std::optional<TechniqueResult> floor;  ///< No lighting at all. It has neither image nor error.
};

struct BenchOptions {
    std::string sceneName;  ///< Only for reports.
    RenderSettings settings;
    double startSeconds = 0;  ///< Images are compared at this time, and the animation runs on from it.
    bool floor = true;
    bool keepImages = true;
    PairedOptions timing;  ///< Compiling and comparing images are outside its budget.
    bool comparesImages = true;
};

/// Times at least one technique. Throws InputError if the renderer refuses one, and Cancelled.
BenchResult runBench(Renderer& renderer, const Scene& scene, std::span<const Technique> techniques,
                     const BenchOptions& options);

/// Draws each pipeline's first frame, which also compiles it, and compares that with the first pipeline's.
std::vector<TechniqueResult> compareFirstFrames(std::span<const Technique> techniques,
                                                std::span<const std::unique_ptr<Pipeline>> pipelines,
                                                const Frame& frame, const BenchOptions& options);

/// A representative few that both renderers can draw, blinn-phong first. For an image shader or a chain of
/// post-processes, its rates.
std::vector<std::string> defaultBenchTechniques(const Scene& scene = {},
                                                std::span<const std::string> posts = {});

/// For a CPU-bound frame: a size at which the device should take twice as long as submitting does.
Size sizeToLoadDevice(const RunConditions& conditions, const Timing& timing);

/// Tries the renderer's clocks on a heavy built-in frame.
ClockReport checkClocks(Renderer& renderer);

}  // namespace shadelab
