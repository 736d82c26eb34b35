#include <fmt/core.h>

#include <cmath>

#include "measure/lobe.hpp"
#include "report/lobe_report.hpp"
#include "scenefile/scene_file.hpp"
#include "studies/papers.hpp"

namespace shadelab::studies {
namespace {

/// The speed against Phong over the paper's machines, in percent. Tables 4 and 5 are the 64-bit columns.
struct Benefit {
    int least;
    int mean;
    int most;
};

struct BenefitTable {
    const char* source;
    const char* setting;
    Benefit fake;
    Benefit fastFake;
};

constexpr BenefitTable kTable2{"Table 2", "plain knot", {88, 104, 145}, {100, 128, 189}};
constexpr BenefitTable kTable3{"Table 3", "bump-mapped knot", {94, 104, 133}, {100, 112, 145}};
constexpr BenefitTable kTable4{"Table 4", "points, 1 thread", {83, 85, 89}, {253, 309, 331}};
constexpr BenefitTable kTable5{"Table 5", "points, 64 threads", {82, 85, 92}, {203, 264, 315}};

Names kotsarenkosModels() {
    return {"phong", "fake", "fast-fake"};
}

void claimBenefits(Workbench& bench, const BenefitTable& table, const Timing& fake, const Timing& fastFake) {
    const auto claim = [&](const char* model, const Benefit& benefit, const Timing& timing) {
        // Where every machine of the paper lost, the claim is of a loss.
        const Criterion criterion =
            benefit.most < 100 ? Criterion{.most = 1} : Criterion{.least = benefit.least / 100.0};
        bench.claim(table.source, fmt::format("Speed of {} over phong, {}", model, table.setting),
                    fmt::format("{}% ({}% to {}%)", benefit.mean, benefit.least, benefit.most),
                    timing.speedup, Unit::Percent, criterion);
    };
    claim("fake", table.fake, fake);
    claim("fast-fake", table.fastFake, fastFake);
}

void timeKnot(Workbench& bench, const BenefitTable& table, const std::string& scene, int figure) {
    const std::vector<TechniqueResult> results = bench.timeTechniques(
        fmt::format("{}: {}", table.source, scene), bench.device(), loadScene(scene), kotsarenkosModels());
    claimBenefits(bench, table, results[1].timing, results[2].timing);
    const std::vector<Image> images{results[0].image, results[1].image, results[2].image};
    bench.picture(fmt::format("figure-{}", figure),
                  fmt::format("Figure {}: phong, fake and fast-fake.", figure), images, 3);
}

/// Returns fast-fake's milliseconds.
Estimate timeMillionPoints(Workbench& bench, const BenefitTable& table, int threads) {
    const std::vector<Timing> timings = bench.timePoints(
        fmt::format("{}: a million {}, SIMD", table.source, table.setting), kotsarenkosModels(), threads);
    claimBenefits(bench, table, timings[1], timings[2]);
    return timings[2].medianMs;
}

void claimFrameRate(Workbench& bench, const Estimate& msPerMillion) {
    constexpr double kMillionsPerScreen = 1024 * 768 / 1e6;
    const auto fps = [](double ms) { return 1000 / (ms * kMillionsPerScreen); };
    bench.claim("Section 4",
                "Screens of 1024x768 a second from its 62.5 million points (arithmetic, not measured)", "794",
                exactly(62.5 / kMillionsPerScreen), Unit::Number, {790, 800});
    bench.claim("Section 4", "Screens of 1024x768 a second from fast-fake here", "794",
                {fps(msPerMillion.value), fps(msPerMillion.high), fps(msPerMillion.low)}, Unit::Number,
                {.least = 794});
}

void compareFormulas(Workbench& bench) {
    const Names formulas{"fake", "fast-fake", "fake,formula=printed", "fast-fake,formula=printed"};
    const Lobes lobes = sampleLobes(bench.device(), parseEach(formulas), {.incidenceDegrees = 0});
    const auto claimMatch = [&](const char* form, std::size_t first) {
        const double gap =
            extremeOf(lobeError(lobes.curves[first].samples, lobes.curves[first + 1].samples)).value;
        bench.claim("Eq. 5, 10", fmt::format("Largest gap between the two highlights, {}", form),
                    "roughly match", exactly(std::abs(gap)), Unit::Number, {.most = 0.25});
    };
    claimMatch("as printed", 2);
    claimMatch("corrected", 0);
    bench.chart("formulas", "Equations 5 and 10, corrected and as printed.", lobeFigure(lobes));
}

}  // namespace

void studyKotsarenko(Workbench& bench) {
    bench.usePapersMsaa(8);
    timeKnot(bench, kTable2, "knot", 3);
    timeKnot(bench, kTable3, "brick-knot", 4);
    timeMillionPoints(bench, kTable4, 1);
    claimFrameRate(bench, timeMillionPoints(bench, kTable5, 64));
    compareFormulas(bench);
}

}  // namespace shadelab::studies
