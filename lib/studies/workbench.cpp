#include "studies/workbench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/ranges.hpp"
#include "core/size_text.hpp"
#include "cpu/cpu_renderer.hpp"
#include "cpu/shade/point_lighter.hpp"
#include "io/images/image_file.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::studies {
namespace {

std::string deviceText(const DeviceInfo& device) {
    return fmt::format("{}; {}{}", device.name, device.driver,
                       device.threads > 0 ? fmt::format("; {} threads", device.threads) : "");
}

std::string drawnAs(const Renderer& renderer, const RenderSettings& settings, const ClockReport& clock) {
    return fmt::format("{}, {}, {}x MSAA, clock: {}", rendererRow(renderer.device().kind).title,
                       shadelab::toString(settings.size), settings.msaa, clock.name);
}

/// A million vertices of a mesh, repeated as need be, and room for their colours.
class PointCloud {
public:
    explicit PointCloud(const Mesh& mesh) : values_(9 * kCount) {
        for (int axis = 0; axis < 3; ++axis) {
            for (std::size_t i = 0; i < kCount; ++i) {
                values_[axis * kCount + i] = mesh.positions[i % mesh.positions.size()][axis];
                values_[(3 + axis) * kCount + i] = mesh.normals[i % mesh.normals.size()][axis];
            }
        }
    }

    Points points() { return {{column(0), column(1), column(2)}, {column(3), column(4), column(5)}}; }
    Components<float> colors() { return {column(6), column(7), column(8)}; }

private:
    static constexpr std::size_t kCount = 1'000'000;

    std::span<float> column(std::size_t index) { return std::span(values_).subspan(index * kCount, kCount); }

    std::vector<float> values_;
};

}  // namespace

Workbench::Workbench(Renderer& device, const StudyOptions& options, StudyResult& result)
    : device_(device), cpu_(createCpuRenderer(options.threads)), options_(options), result_(result) {
    result_.facts.push_back({"Device", deviceText(device_.device())});
    result_.facts.push_back({"CPU", deviceText(cpu_->device())});
}

void Workbench::usePapersMsaa(int samples) {
    options_.msaa = options_.msaa.value_or(std::min(samples, device_.device().maxSamples));
}

RenderSettings Workbench::settingsFor(const Scene& scene, DebugView view) const {
    return {options_.size.value_or(scene.size), options_.msaa.value_or(1), view};
}

PairedOptions Workbench::timingOptions() const {
    return {.budgetSeconds = options_.budgetSeconds, .progress = options_.progress};
}

Image Workbench::render(Renderer& renderer, const Trial& trial, DebugView view) const {
    return renderImage(renderer, frameAt(trial.scene, options_.seconds), parseTechnique(trial.technique),
                       settingsFor(trial.scene, view));
}

std::vector<Image> Workbench::renderEach(const Scene& scene, const Names& techniques) const {
    return mapped(techniques, [&](const std::string& technique) {
        return render(device_, {scene, technique});
    });
}

FrameCounts Workbench::count(Renderer& renderer, const Trial& trial) const {
    return renderer.createPipeline(parseTechnique(trial.technique), settingsFor(trial.scene))
        ->count(frameAt(trial.scene, options_.seconds));
}

std::vector<TechniqueResult> Workbench::timeTechniques(const std::string& title, Renderer& renderer,
                                                       const Scene& scene, const Names& techniques) {
    const BenchOptions options{
        .settings = settingsFor(scene), .startSeconds = options_.seconds, .timing = timingOptions()};
    BenchResult run = runBench(renderer, scene, parseEach(techniques), options);
    TextTable times = benchTable(run);
    times.rows.insert(times.rows.end(), times.footer.begin(), times.footer.end());
    times.footer.clear();
    result_.tables.push_back(
        {fmt::format("{} ({})", title, drawnAs(renderer, run.conditions.settings, run.conditions.clock)),
         times});
    return std::move(run.results);
}

std::vector<Timing> Workbench::timeTrials(const std::string& title, const Names& labels,
                                          std::span<const Trial> trials) {
    std::vector<std::unique_ptr<Pipeline>> pipelines(trials.size());
    std::vector<std::vector<Frame>> frames(trials.size());
    std::vector<Contender> contenders(trials.size());
    for (std::size_t i = 0; i < trials.size(); ++i) {
        pipelines[i] =
            device_.createPipeline(parseTechnique(trials[i].technique), settingsFor(trials[i].scene));
        frames[i] = animationFrames(trials[i].scene, options_.seconds);
        contenders[i] = drawing(*pipelines[i], frames[i]);
        // The first frame compiles, which the budget is not for.
        contenders[i].run(0);
        contenders[i].finish();
    }
    const PairedRun run = timePaired(contenders, timingOptions(), device_.createClocks());
    return recordTimes(
        fmt::format("{} ({})", title, drawnAs(device_, pipelines.front()->settings(), run.clock)), labels,
        run);
}

std::vector<Timing> Workbench::timeCalls(const std::string& title, const Names& labels,
                                         std::span<const Contender> calls) {
    return recordTimes(title, labels, timePaired(calls, timingOptions()));
}

std::vector<Timing> Workbench::timePoints(const std::string& title, const Names& techniques, int threads) {
    const Frame frame = frameAt(loadScene("knot"), 0);
    const Draw& knot = frame.draws.front();
    PointCloud cloud(*knot.mesh);
    std::vector<Contender> calls;
    for (const Technique& technique : parseEach(techniques)) {
        const auto lighter = std::make_shared<PointLighter>(technique, threads);
        calls.push_back({[&, lighter](int /*round*/) {
            lighter->light(cloud.points(), knot.material, frame.lights, frame.camera, cloud.colors());
        }});
    }
    return timeCalls(title, techniques, calls);
}

std::vector<Timing> Workbench::recordTimes(const std::string& title, const Names& labels,
                                           const PairedRun& run) {
    std::vector<TextTable::Row> rows;
    for (std::size_t i = 0; i < labels.size(); ++i) {
        const Timing& timing = run.timings[i];
        rows.push_back({labels[i], show(timing.medianMs.value), show(timing.speedup, Unit::Ratio)});
    }
    table(title, {"Method", "ms", "Speed-up"}, std::move(rows));
    return run.timings;
}

void Workbench::claim(std::string source, std::string quantity, std::string paper, Estimate ours, Unit unit,
                      Criterion criterion) {
    result_.claims.push_back(
        {std::move(source), std::move(quantity), std::move(paper), ours, unit, criterion});
}

void Workbench::table(const std::string& title, const Names& columns, std::vector<TextTable::Row> rows) {
    TextTable table{{}, std::move(rows)};
    for (const std::string& column : columns) {
        table.columns.push_back(
            {column, table.columns.empty() ? TextTable::Align::Left : TextTable::Align::Right});
    }
    result_.tables.push_back({title, std::move(table)});
}

void Workbench::picture(const std::string& name, const std::string& caption, std::span<const Image> images,
                        std::size_t columns) {
    const Size cell = images.front().size;
    const auto rows = static_cast<int>((images.size() + columns - 1) / columns);
    Image sheet({cell.width * static_cast<int>(columns), cell.height * rows});
    for (std::size_t i = 0; i < images.size(); ++i) {
        const int left = static_cast<int>(i % columns) * cell.width;
        const int top = static_cast<int>(i / columns) * cell.height;
        for (int y = 0; y < cell.height; ++y) {
            std::copy_n(&images[i].at(0, y), cell.width, &sheet.at(left, top + y));
        }
    }
    result_.figures.push_back({fmt::format("{}-{}.png", result_.name, name), caption, encodePng(sheet)});
}

void Workbench::chart(const std::string& name, const std::string& caption, const Figure& figure) {
    result_.figures.push_back({fmt::format("{}-{}.svg", result_.name, name), caption, toSvg(figure)});
}

}  // namespace shadelab::studies
