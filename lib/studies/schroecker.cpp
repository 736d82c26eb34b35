#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/ranges.hpp"
#include "scenefile/scene_file.hpp"
#include "studies/papers.hpp"

namespace shadelab::studies {
namespace {

// The paper's shaders. The three that end in the register combiners have their precision.
constexpr const char* kIdealShader = "blinn-phong,space=tangent";
constexpr const char* kGouraudShader = "blinn-phong,rate=vertex";
constexpr const char* kUnnormalizedShader =
    "blinn-phong,space=tangent,normalize=none,power=squaring,precision=fixed9";
constexpr const char* kCombinerShader =
    "blinn-phong,space=tangent,normalize=taylor1,power=squaring,precision=fixed9";
constexpr const char* kCube8Shader =
    "blinn-phong,space=tangent,normalize=cube8,power=squaring,precision=fixed9";
constexpr const char* kCube16Shader = "blinn-phong,space=tangent,normalize=cube16,power=table";

/// Of a scene whose first node is its only mesh.
Material& onlyMaterialOf(Scene& scene) {
    return *scene.nodes.front().parts.front().material;
}

/// The FLIP of each image after the first, against the first.
std::vector<double> flipsAgainstFirst(const std::vector<Image>& images) {
    const PreparedReference reference(images.front());
    return mapped(std::span(images).subspan(1),
                  [&](const Image& image) -> double { return reference.compare(image).error.flipCovered; });
}

TextTable::Row errorRow(const std::string& label, const std::vector<double>& errors) {
    TextTable::Row row{label};
    for (const double error : errors) {
        row.push_back(show(error));
    }
    return row;
}

void compareNormalizations(Workbench& bench) {
    const std::vector<Image> images = bench.renderEach(
        loadScene("coarse-sphere"),
        {kIdealShader, kGouraudShader, kUnnormalizedShader, kCombinerShader, kCube8Shader, kCube16Shader});
    const std::vector<double> flips = flipsAgainstFirst(images);
    const double none = flips[1];
    const double combiners = flips[2];
    const double cube8 = flips[3];
    const double cube16 = flips[4];
    bench.table("Figure 9: FLIP against exact normalization",
                {"Scene", "Gouraud", "None", "Combiners", "8-bit cube", "16-bit cube"},
                {errorRow("coarse-sphere", flips)});
    bench.picture("figure-9",
                  "Figure 9. Above: exact, Gouraud, no normalization. Below: combiners, 8-bit cube map, "
                  "16-bit cube map.",
                  images, 3);
    bench.claim("Figure 9", "Error of no normalization over combiners'", "clearly wrong",
                exactly(none / combiners), Unit::Ratio, {.least = 2});
    bench.claim("Figure 9", "Error of the 8-bit cube over combiners'", "worse", exactly(cube8 / combiners),
                Unit::Ratio, {.least = 1});
    bench.claim("Figure 9", "Error of the 16-bit cube over the next best", "the best",
                exactly(cube16 / std::min({none, combiners, cube8})), Unit::Ratio, {.most = 1});
}

/// In levels of green, which in the red sphere is nearly all highlight, where that is over half its peak.
double errorInHighlightCore(const Image& reference, const Image& test) {
    const auto dimmer = [](const Rgba8& a, const Rgba8& b) { return a.g < b.g; };
    const float peak = linearFromSrgb(
        std::max_element(reference.pixels.begin(), reference.pixels.end(), dimmer)->g / 255.0F);
    const std::uint8_t half = toByte(srgbFromLinear(peak / 2));
    double sum = 0;
    double count = 0;
    for (std::size_t i = 0; i < reference.pixels.size(); ++i) {
        if (reference.pixels[i].g >= half) {
            sum += std::abs(reference.pixels[i].g - test.pixels[i].g);
            ++count;
        }
    }
    return sum / count;
}

void comparePrecisions(Workbench& bench) {
    Scene scene = loadScene("sphere");
    std::vector<Image> sheet;
    std::vector<TextTable::Row> rows;
    std::vector<double> errors;
    for (const int shininess : {16, 64, 256}) {
        onlyMaterialOf(scene).shininess = static_cast<float>(shininess);
        const std::vector<Image> images =
            bench.renderEach(scene, {kIdealShader, kGouraudShader, kCombinerShader, kCube16Shader});
        errors = {errorInHighlightCore(images[0], images[1]), errorInHighlightCore(images[0], images[2]),
                  errorInHighlightCore(images[0], images[3])};
        rows.push_back(errorRow(std::to_string(shininess), errors));
        sheet.insert(sheet.end(), images.begin(), images.end());
    }
    bench.table("Figure 10: mean error in the highlight's core, in levels of 255",
                {"Shininess", "Gouraud", "Combiners", "Table"}, rows);
    bench.picture("figure-10",
                  "Figure 10. Columns: exact, Gouraud, combiners, table. Rows: shininess 16, 64, 256.", sheet,
                  4);
    bench.claim("Figure 10", "Error of squaring over the table's, n = 256", "much worse",
                exactly(errors[1] / errors[2]), Unit::Ratio, {.least = 2});
    bench.claim("Figure 10", "Error of Gouraud over the table's, n = 256", "better",
                exactly(errors[0] / errors[2]), Unit::Ratio, {.most = 1});
}

void compareWithBumps(Workbench& bench) {
    const Names shaders{kIdealShader, kUnnormalizedShader, kCombinerShader, kCube8Shader};
    Scene scene = loadScene("coarse-sphere");
    const std::vector<double> smooth = flipsAgainstFirst(bench.renderEach(scene, shaders));

    Scene wall = loadScene("wall");
    Material& material = onlyMaterialOf(scene) = onlyMaterialOf(wall);
    material.shininess = 8;
    material.texture.transform[0] *= 2;
    material.normalMap.transform[0] *= 2;
    const std::vector<Image> images = bench.renderEach(scene, shaders);
    const std::vector<double> bumpy = flipsAgainstFirst(images);

    bench.table("Figure 11: FLIP against exact normalization", {"Surface", "None", "Combiners", "8-bit cube"},
                {errorRow("smooth", smooth), errorRow("decal and bumps", bumpy)});
    bench.picture("figure-11", "Figure 11: exact, no normalization, combiners, 8-bit cube map.", images, 4);
    bench.claim("Figure 11", "Largest FLIP of the three with bumps", "very little",
                exactly(*std::max_element(bumpy.begin(), bumpy.end())), Unit::Number,
                {.most = kInvisibleFlip});
}

struct TimedShader {
    const char* label;
    const char* options;
    bool bumped;
    double papersSpeed;  ///< Against Gouraud with no textures.
};

void timeShaders(Workbench& bench) {
    // Emulating the old precision would cost time that the paper's hardware did not spend.
    constexpr std::array<TimedShader, 8> kShaders{{
        {"Gouraud", "rate=vertex", false, 1},
        {"no normalization", "space=tangent,normalize=none", false, 0.98},
        {"8-bit cube", "space=tangent,normalize=cube8", false, 0.98},
        {"combiners", "space=tangent,normalize=taylor1", false, 0.81},
        {"16-bit cube", "space=tangent,normalize=cube16,power=table", false, 0.47},
        {"no normalization, bumps", "space=tangent,normalize=none", true, 0.63},
        {"8-bit cube, bumps", "space=tangent,normalize=cube8", true, 0.55},
        {"combiners, bumps", "space=tangent,normalize=taylor1", true, 0.48},
    }};
    const Scene bumped = loadScene("wall");
    Scene plain = withOwnMaterials(bumped);
    onlyMaterialOf(plain).texture = onlyMaterialOf(plain).normalMap = {};
    Names labels;
    std::vector<Trial> trials;
    for (const TimedShader& shader : kShaders) {
        labels.emplace_back(shader.label);
        trials.push_back({shader.bumped ? bumped : plain, fmt::format("blinn-phong,{}", shader.options)});
    }
    const std::vector<Timing> timings = bench.timeTrials("Figure 12: wall", labels, trials);

    Series dots{.style = Series::Style::Dots, .color = 1};
    for (std::size_t i = 1; i < kShaders.size(); ++i) {
        const Estimate& speed = timings[i].speedup;
        const double paper = kShaders[i].papersSpeed;
        bench.claim("Figure 12", fmt::format("Speed against Gouraud: {}", labels[i]),
                    show(paper, Unit::Percent), speed, Unit::Percent, {.least = 0.9 * paper});
        dots.points.push_back(
            {100 * speed.value, 100 * paper, ChartRange{100 * speed.low, 100 * speed.high}, labels[i]});
    }
    const Series same{"The same on both", {{0, 0}, {100, 100}}, Series::Style::Dashed};
    bench.chart("figure-12", "Figure 12: the paper's speeds against this device's.",
                {.title = "Speed as a percentage of Gouraud's",
                 .charts = {{"", {"This device"}, {"GeForce3"}, {same, dots}}},
                 .columns = 1,
                 .chartSize = {720, 480}});
}

}  // namespace

void studySchroecker(Workbench& bench) {
    compareNormalizations(bench);
    comparePrecisions(bench);
    compareWithBumps(bench);
    timeShaders(bench);
}

}  // namespace shadelab::studies
