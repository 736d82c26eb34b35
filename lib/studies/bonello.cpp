#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "scene/light_count.hpp"
#include "scenefile/scene_file.hpp"
#include "studies/lighting_pipe.hpp"
#include "studies/papers.hpp"

namespace shadelab::studies {
namespace {

// The paper's hardware has the mirror-vector model, and its threshold is the default.
constexpr const char* kEveryPixel = "phong";
constexpr const char* kOnAGrid = "phong,rate=adaptive,step=16";

std::string alongScanlines(int step) {
    return fmt::format("phong,rate=adaptive-1d,step={}", step);
}

double shareOfCovered(std::uint64_t count, const FrameCounts& counts) {
    return static_cast<double>(count) / static_cast<double>(counts.coveredPixels);
}

double litShare(const FrameCounts& counts) {
    return shareOfCovered(counts.litSamples, counts);
}

void sampleScene(Workbench& bench, const std::string& name, int figure, double papersShare) {
    const Scene scene = loadScene(name);
    std::vector<Image> images = bench.renderEach(scene, {kEveryPixel, kOnAGrid});
    images.push_back(bench.render(bench.device(), {scene, kOnAGrid}, DebugView::Samples));
    images.push_back(bench.render(bench.cpu(), {scene, alongScanlines(16)}, DebugView::Samples));
    const std::string source = fmt::format("Figure {}", figure);
    bench.picture(
        fmt::format("figure-{}", figure),
        source +
            ". Above: every pixel lit, and two-dimensional sampling. Below: its samples, and those along "
            "scanlines. Edge samples are yellow, regular ones blue and adaptive ones magenta.",
        images, 2);
    bench.claim(source, "Pixels lit in " + name, fmt::format("{}%", papersShare),
                exactly(litShare(bench.count(bench.device(), {scene, kOnAGrid}))), Unit::Percent,
                {.most = papersShare / 100});
    bench.claim(source, "FLIP in " + name, "not visible",
                exactly(compareImages(images[0], images[1]).error.flipCovered), Unit::Number,
                {.most = kInvisibleFlip});
}

void varyStep(Workbench& bench, const Scene& scene) {
    const Names kinds{"Edge", "Regular", "Adaptive", "Interpolated"};
    Chart chart{"", {"Pixels between regular samples"}, {"Percent of covered pixels"}};
    for (const std::string& kind : kinds) {
        chart.series.push_back({.name = kind, .color = static_cast<int>(chart.series.size()) + 1});
    }
    std::vector<TextTable::Row> rows;
    std::map<int, double> lit;
    for (const int step : {2, 4, 8, 16, 32, 64}) {
        const FrameCounts counts = bench.count(bench.cpu(), {scene, alongScanlines(step)});
        const std::array pixels{counts.edgePixels, counts.regularPixels, counts.adaptivePixels,
                                counts.interpolatedPixels};
        rows.push_back({std::to_string(step)});
        for (std::size_t kind = 0; kind < pixels.size(); ++kind) {
            const double share = shareOfCovered(pixels[kind], counts);
            rows.back().push_back(show(share, Unit::Percent));
            chart.series[kind].points.push_back({static_cast<double>(step), 100 * share});
        }
        lit[step] = litShare(counts);
    }
    bench.table("Figure 9: four-lights along scanlines", {"Step", kinds[0], kinds[1], kinds[2], kinds[3]},
                rows);
    bench.chart("figure-9", "Figure 9: kinds of pixel by the distance between regular samples.",
                {.title = "Sampling four-lights along scanlines", .charts = {chart}, .columns = 1});
    bench.claim("Figure 7", "Pixels lit along scanlines, step 16", "31.4% (teapot)", exactly(lit[16]),
                Unit::Percent, {.most = 0.314});
    bench.claim("Figure 9", "Further pixels saved by step 64 over 16", "8 to 16 is best",
                exactly(lit[16] - lit[64]), Unit::Percent, {.most = 0.05});
}

void varyLightCount(Workbench& bench, const Scene& scene) {
    std::vector<TextTable::Row> rows;
    std::map<int, double> lit;
    for (const int lights : {1, 2, 4, 8, 16}) {
        const Scene varied = withLightCount(scene, lights);
        lit[lights] = litShare(bench.count(bench.device(), {varied, kOnAGrid}));
        rows.push_back(
            {std::to_string(lights), show(lit[lights], Unit::Percent),
             show(litShare(bench.count(bench.cpu(), {varied, alongScanlines(16)})), Unit::Percent)});
    }
    bench.table("Figures 14 and 15: pixels lit on the sphere, step 16",
                {"Lights", "On a grid", "Along scanlines"}, rows);
    bench.claim("Fig. 14, 15", "Pixels lit with four lights over two", "1.04x", exactly(lit[4] / lit[2]),
                Unit::Ratio, {.most = 1.15});
}

void countCones(Workbench& bench) {
    // The paper gives no threshold for its cones, so they are also tried with the one for its samples.
    constexpr const char* kExact = "phong,cull=both";
    constexpr const char* kLoose = "phong,cull=both,epsilon=0.085";
    std::vector<TextTable::Row> rows;
    const auto highlightShare = [&](const std::string& name, const char* technique) {
        const Scene scene = loadScene(name);
        const FrameCounts counts = bench.count(bench.device(), {scene, technique});
        const auto lights = static_cast<double>(frameAt(scene, 0).lights.size());
        const double highlights = shareOfCovered(counts.highlightsKept, counts) / lights;
        rows.push_back({name, show(lights), show(parseTechnique(technique).epsilon),
                        show(shareOfCovered(counts.lightsKept, counts) / lights, Unit::Percent),
                        show(highlights, Unit::Percent)});
        return highlights;
    };
    for (const char* technique : {kExact, kLoose}) {
        highlightShare("four-lights", technique);
        highlightShare("spot-room", technique);
        bench.claim("Figure 17",
                    "Highlights kept in hall, epsilon " + show(parseTechnique(technique).epsilon), "6%",
                    exactly(highlightShare("hall", technique)), Unit::Percent, {.most = 0.06});
    }
    bench.table("Figure 17: what culling keeps, of all pixel and light pairs",
                {"Scene", "Lights", "Epsilon", "Lit", "With a highlight"}, rows);

    const Scene hall = loadScene("hall");
    const std::array images{bench.render(bench.device(), {hall, kLoose}),
                            bench.render(bench.device(), {hall, kLoose}, DebugView::SpecularSkipped)};
    bench.picture("figure-16",
                  "Figure 16: hall culled with epsilon 0.085; blue where no highlight is computed, orange "
                  "where all are.",
                  images, 2);
}

void timeHall(Workbench& bench) {
    const Scene hall = loadScene("hall");
    const Names techniques{kEveryPixel, "phong,cull=both", kOnAGrid, std::string(kOnAGrid) + ",cull=both"};
    const FrameCounts counts = bench.count(bench.device(), {hall, techniques.back()});
    const double keptShare =
        shareOfCovered(counts.lightsKept, counts) / static_cast<double>(frameAt(hall, 0).lights.size());
    bench.claim("Section 5", "Fewer light evaluations in hall", "over 10x",
                exactly(1 / (litShare(counts) * keptShare)), Unit::Ratio, {.least = 10});
    const std::vector<TechniqueResult> results =
        bench.timeTechniques("Section 5: hall", bench.device(), hall, techniques);
    bench.claim("Section 5", "Speed-up of whole frames of hall", "over 10x (shading)",
                results.back().timing.speedup, Unit::Ratio, {.least = 10});
}

/// The regular sample that AS4 follows when every gap of a scanline needs one adaptive sample.
double sampleBeforeFirstAdaptive() {
    std::vector<PixelKind> pixels(129, PixelKind::Interpolated);
    for (std::size_t i = 0; i < pixels.size(); i += 4) {
        pixels[i] = i % 8 == 0 ? PixelKind::Fixed : PixelKind::Adaptive;
    }
    const std::vector<std::size_t> order = simulate({}, pixels).order;
    return static_cast<double>(*(std::find(order.begin(), order.end(), 4) - 1));
}

void modelPipe(Workbench& bench) {
    std::vector<TextTable::Row> rows;
    const auto run = [&](const std::string& label, const LightingPipe& pipe,
                         std::span<const PixelKind> pixels) {
        PipeRun result = simulate(pipe, pixels);
        rows.push_back({label, show(pipe.latency), show(pipe.interval),
                        show(result.utilisation, Unit::Percent), show(result.pixelsPerClock)});
        return result;
    };
    for (const std::string name : {"four-lights", "spot-room"}) {
        const std::vector<PixelKind> pixels =
            pixelKindsOf(bench.render(bench.cpu(), {loadScene(name), alongScanlines(8)}, DebugView::Samples));
        run(name + ", every pixel lit", {}, std::vector(pixels.size(), PixelKind::Fixed));
        run(name + ", in scan order", {.looksAhead = false}, pixels);
        const PipeRun scheduled = run(name + ", scheduled", {}, pixels);
        run(name + ", the DirectPhong pipe", {.latency = 36, .interval = 1}, pixels);
        bench.claim("Figure 6", "Use of the pipe's slots in " + name, "optimal",
                    exactly(scheduled.utilisation), Unit::Percent, {.least = 0.99});
    }
    bench.table("Section 3.2: a cycle model of the lighting pipe, step 8",
                {"Samples", "Latency", "Clocks a sample", "Utilisation", "Pixels a clock"}, rows);
    bench.claim("Figure 6", "The regular sample that AS4 can first follow", "32",
                exactly(sampleBeforeFirstAdaptive()), Unit::Number, {32, 32});
}

}  // namespace

void studyBonello(Workbench& bench) {
    sampleScene(bench, "four-lights", 11, 19.25);
    sampleScene(bench, "spot-room", 13, 5.12);
    const Scene sphere = loadScene("four-lights");
    varyStep(bench, sphere);
    varyLightCount(bench, sphere);
    countCones(bench);
    timeHall(bench);
    modelPipe(bench);
}

}  // namespace shadelab::studies
