#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/ranges.hpp"
#include "measure/lobe.hpp"
#include "report/lobe_report.hpp"
#include "scenefile/scene_file.hpp"
#include "studies/diffuse_span.hpp"
#include "studies/papers.hpp"

namespace shadelab::studies {
namespace {

constexpr double kClaimedRelativeError = 0.03;
constexpr Criterion kFortyPercentGain{.least = 1.4};

struct PowerError {
    double absolute = 0;
    double inHighlight = 0;    ///< Relative, where the exact value is at least 0.1.
    double inCore = 0;         ///< The same, at least 0.75.
    double accurateAbove = 0;  ///< The exact value above which the relative error is as claimed.
};

PowerError powerErrorOf(std::span<const LobeSample> exact, std::span<const LobeSample> approximate) {
    PowerError error;
    for (std::size_t i = 0; i < exact.size(); ++i) {
        const double value = exact[i].value;
        const double gap = std::abs(approximate[i].value - value);
        error.absolute = std::max(error.absolute, gap);
        error.inHighlight = std::max(error.inHighlight, value >= 0.1 ? gap / value : 0);
        error.inCore = std::max(error.inCore, value >= 0.75 ? gap / value : 0);
        error.accurateAbove = std::max(error.accurateAbove, gap > kClaimedRelativeError * value ? value : 0);
    }
    return error;
}

void claimPowerErrors(Workbench& bench, const std::map<std::string, PowerError>& errors) {
    for (const int k : {1, 3}) {
        const PowerError& error = errors.at(fmt::format("cosine,k={}", k));
        bench.claim("Section II", fmt::format("Relative error of cosine, k = {}, down to 0.1", k), "3%",
                    exactly(error.inHighlight), Unit::Percent, {.most = kClaimedRelativeError});
        bench.claim("Section II", fmt::format("Relative error of cosine, k = {}, down to 0.75", k), "3%",
                    exactly(error.inCore), Unit::Percent, {.most = kClaimedRelativeError});
    }
    bench.claim("Eq. 5", "Error of schlick-modified over schlick's", "an improvement",
                exactly(errors.at("schlick-modified").absolute / errors.at("schlick").absolute), Unit::Ratio,
                {.most = 1});
    bench.claim("Figure 5", "Relative error of quadratic down to 0.75", "extremely accurate",
                exactly(errors.at("quadratic").inCore), Unit::Percent, {.most = kClaimedRelativeError});
}

void compareLobes(Workbench& bench) {
    const Names powers{"exact", "schlick", "schlick-modified", "cosine,k=1", "cosine,k=3", "quadratic",
                       "cubic", "poly8"};
    const Names techniques =
        mapped(powers, [](const std::string& power) { return "blinn-phong,power=" + power; });
    LobeSettings settings{.sweep = LobeSweep::Normal, .incidenceDegrees = 0, .samples = 7201};
    settings.material.shininess = 64;
    const Lobes lobes = sampleLobes(bench.device(), parseEach(techniques), settings);

    std::map<std::string, PowerError> errors;
    std::vector<TextTable::Row> rows;
    for (std::size_t i = 1; i < powers.size(); ++i) {
        const PowerError& error = errors[powers[i]] =
            powerErrorOf(lobes.curves[0].samples, lobes.curves[i].samples);
        rows.push_back({powers[i], show(error.absolute), show(error.inHighlight, Unit::Percent),
                        show(error.inCore, Unit::Percent), show(error.accurateAbove)});
    }
    bench.table("Figure 5: largest errors against the exact power, n = 64",
                {"Power", "Absolute", "Relative, down to 0.1", "Relative, down to 0.75", "Within 3% above"},
                rows);
    bench.chart("figure-5", "Figure 5: the lobes, from the real shaders.", lobeFigure(lobes));
    claimPowerErrors(bench, errors);
}

void checkBisection(Workbench& bench) {
    const glm::dvec3 first(1, 0, 0);
    const glm::dvec3 last(0.5, std::sqrt(0.75), 0);
    const glm::dvec3 middle = glm::normalize(first + last);
    const auto shortfall = [&](const glm::dvec3& other) { return 1 - glm::length(first + other) / 2; };
    bench.claim("Figure 4", "Fall in length error when 60 degrees are halved (arithmetic, not measured)",
                "about 4x", exactly(shortfall(last) / shortfall(middle)), Unit::Ratio, {3.8, 4.2});
}

void timeScalarSpans(Workbench& bench) {
    constexpr std::size_t kSpanPixels = 32;
    std::vector<DiffuseSpan> spans(4096);
    for (std::size_t i = 0; i < spans.size(); ++i) {
        const float height = static_cast<float>(i) / static_cast<float>(spans.size()) - 0.5F;
        spans[i] = {glm::normalize(glm::vec3(-0.2F, height, 1)),
                    glm::normalize(glm::vec3(0.3F, height, 1)),
                    {0.6F, 0, 0.8F}};
    }
    std::vector<float> pixels(spans.size() * kSpanPixels);
    const auto shadingAll = [&](void (*shade)(const DiffuseSpan&, std::span<float>)) {
        return Contender{[&, shade](int /*round*/) {
            for (std::size_t i = 0; i < spans.size(); ++i) {
                shade(spans[i], std::span(pixels).subspan(i * kSpanPixels, kSpanPixels));
            }
        }};
    };
    const std::array calls{shadingAll(shadeByNormalizing), shadingAll(shadeByRecurrence)};
    const std::vector<Timing> timings =
        bench.timeCalls("Equation 7: 4,096 spans of 32 pixels, scalar", {"normalizing", "recurrence"}, calls);
    bench.claim("Eq. 7", "Speed-up of the recurrence in a scalar loop", "up to 1.4x", timings[1].speedup,
                Unit::Ratio, kFortyPercentGain);
}

/// Lit from infinity, as the paper assumes.
Scene sunlitSphere() {
    Scene scene = loadScene("coarse-sphere");
    forEachNodeOf(scene, [](Node& node) {
        if (node.light) {
            node.light->type = LightType::Directional;
            node.light->direction = -node.translation;
        }
    });
    scene.materials.front()->shininess = 64;
    return scene;
}

void timeScanlineMethods(Workbench& bench) {
    const Scene scene = sunlitSphere();
    const std::vector<TechniqueResult> diffuse =
        bench.timeTechniques("Equation 7: a sunlit coarse sphere", bench.cpu(), scene,
                             {"lambert", "lambert,normalize=spherical", "lambert,normalize=bisect"});
    bench.claim("Eq. 7", "Speed-up of the recurrence in whole SIMD frames", "up to 1.4x",
                diffuse[1].timing.speedup, Unit::Ratio, kFortyPercentGain);

    const std::vector<TechniqueResult> shiny = bench.timeTechniques(
        "Section II: the other methods", bench.cpu(), scene,
        {"blinn-phong", "blinn-phong,rate=hybrid", "blinn-phong,rate=segment", "blinn-phong,rate=split",
         "blinn-phong,rate=vertex", "blinn-phong,rate=vertex,fill=even-odd",
         "blinn-phong,rate=vertex,fill=sierpinski"});
    bench.claim("Section IV", "Speed-up of rate=hybrid", "faster", shiny[1].timing.speedup, Unit::Ratio,
                {.least = 1});
    bench.claim("Section II", "Speed-up of rate=segment", "faster", shiny[2].timing.speedup, Unit::Ratio,
                {.least = 1});
    bench.claim("Eq. 3", "FLIP of rate=split over Gouraud's", "better",
                exactly(shiny[3].error.flipCovered / shiny[4].error.flipCovered), Unit::Ratio, {.most = 1});
    const std::array images{shiny[0].image, shiny[2].image, shiny[3].image, shiny[4].image};
    bench.picture(
        "rates",
        "Lit at every pixel, in segments, at the vertices of split triangles, and at the original vertices.",
        images, 4);
}

}  // namespace

void studyRomanyuk(Workbench& bench) {
    compareLobes(bench);
    checkBisection(bench);
    timeScalarSpans(bench);
    timeScanlineMethods(bench);
}

}  // namespace shadelab::studies
