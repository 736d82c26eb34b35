#pragma once

#include "estimate/gpu.hpp"
#include "language/source.hpp"

// What a frame would take on a GPU that is not here: the work that its waves really do, times that GPU's
// prices.
namespace shadelab {

struct CompiledProgram;
struct CompiledStage;

struct PassCost {
    std::string name;
    WorkTable work;
    /// The time of each stage's code, by its scalar::Origin, if nothing overlapped.
    std::vector<std::pair<std::shared_ptr<const CompiledStage>, std::vector<double>>> picosecondsByOrigin;
    std::vector<ShaderSources> programs;

    std::array<double, kGpuUnitNames.size()> unitMs{};  ///< How long each unit is busy.
    double ms = 0;

    /// Sets the times from the work.
    void price(const Gpu& gpu);
    [[nodiscard]] std::string_view limitedBy() const;
};

struct FrameCost {
    std::vector<PassCost> passes;

    [[nodiscard]] double ms() const;
    [[nodiscard]] double busyMs(GpuUnit unit) const;
    /// The name of the unit that is busy for longest.
    [[nodiscard]] std::string_view limitedBy() const;
    /// As a timing with no frames and no intervals. `referenceMs` is nothing for the reference itself.
    [[nodiscard]] Timing asTiming(std::optional<double> referenceMs) const;
};

class Estimator {
public:
    explicit Estimator(std::shared_ptr<const Gpu> gpu) : gpu_(std::move(gpu)) {}

    /// The pipeline has Gpu::suited() settings. The result is the same on every run. Throws InputError.
    FrameCost estimate(Pipeline& pipeline, const Frame& frame);

    /// Of the first, the middle and the last of some frames, the one whose cost is the median, and that cost.
    std::pair<Frame, FrameCost> typicalFrame(Pipeline& pipeline, std::span<const Frame> frames);

private:
    std::shared_ptr<const Gpu> gpu_;
    std::map<std::pair<std::string, std::string>, std::shared_ptr<CompiledProgram>> programs_;
};

/// Throws InputError unless the renderer can show its draws to an estimator.
void requireInspection(const Renderer& renderer);

}  // namespace shadelab
