#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "measure/timing/bench.hpp"
#include "report/chart.hpp"
#include "studies/study.hpp"

namespace shadelab::studies {

using Names = std::vector<std::string>;

/// The mean FLIP over covered pixels up to which a difference counts as not visible.
constexpr double kInvisibleFlip = 0.03;

/// A technique on a scene.
struct Trial {
    const Scene& scene;
    std::string technique;
};

/// What a study measures with, and where it records what it finds.
class Workbench {
public:
    Workbench(Renderer& device, const StudyOptions& options, StudyResult& result);

    Renderer& device() { return device_; }
    Renderer& cpu() { return *cpu_; }

    /// Asks for the paper's MSAA, or as much of it as the device has, unless the user chose.
    void usePapersMsaa(int samples);

    [[nodiscard]] Image render(Renderer& renderer, const Trial& trial,
                               DebugView view = DebugView::Shaded) const;
    [[nodiscard]] std::vector<Image> renderEach(const Scene& scene, const Names& techniques) const;
    [[nodiscard]] FrameCounts count(Renderer& renderer, const Trial& trial) const;

    // Each of these times against the first, and records a table of the times.
    std::vector<TechniqueResult> timeTechniques(const std::string& title, Renderer& renderer,
                                                const Scene& scene, const Names& techniques);
    std::vector<Timing> timeTrials(const std::string& title, const Names& labels,
                                   std::span<const Trial> trials);
    std::vector<Timing> timeCalls(const std::string& title, const Names& labels,
                                  std::span<const Contender> calls);
    /// Lights a million points in batches, with no rasterizer.
    std::vector<Timing> timePoints(const std::string& title, const Names& techniques, int threads);

    void claim(std::string source, std::string quantity, std::string paper, Estimate ours, Unit unit,
               Criterion criterion);
    /// The first column is aligned left and the others right.
    void table(const std::string& title, const Names& columns, std::vector<TextTable::Row> rows);
    /// A PNG of images of one size, in rows of `columns`.
    void picture(const std::string& name, const std::string& caption, std::span<const Image> images,
                 std::size_t columns);
    void chart(const std::string& name, const std::string& caption, const Figure& figure);

private:
    [[nodiscard]] RenderSettings settingsFor(const Scene& scene, DebugView view = DebugView::Shaded) const;
    [[nodiscard]] PairedOptions timingOptions() const;
    std::vector<Timing> recordTimes(const std::string& title, const Names& labels, const PairedRun& run);

    Renderer& device_;
    std::unique_ptr<Renderer> cpu_;
    StudyOptions options_;
    StudyResult& result_;
};

}  // namespace shadelab::studies
