#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numbers>

#include "core/color.hpp"
#include "core/text.hpp"
#include "io/images/image_file.hpp"
#include "io/json_tree.hpp"
#include "measure/regression/golden_file.hpp"
#include "tests/support/program.hpp"

namespace shadelab {
namespace {

/// Runs shadelab in a folder of its own.
class ImageCommand : public testing::Test {
protected:
    test::Outcome run(const std::vector<std::string>& arguments) const {
        return test::runShadelab(arguments, folder_.path());
    }
    std::filesystem::path file(const char* name) const { return folder_.path() / name; }

    test::ScratchFolder folder_;
};

TEST_F(ImageCommand, AMetalModelGetsAHintUntilItHasAnEnvironment) {
    folder_.write("m.mtl", "newmtl a\nKd 0.9 0.9 0.9\nPm 1\nPr 0.1\n");
    folder_.write("m.obj", "mtllib m.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    std::vector<std::string> command = {"render", "m.obj", "-t", "ggx", "--size", "16x16", "-o", "o.png"};
    EXPECT_TRUE(test::contains(run(command).err, "--environment studio"));
    command.insert(command.end(),
                   {"--environment", "studio", "--environment-visible", "--tonemap", "aces", "--up", "z"});
    // A driver may print messages of its own.
    EXPECT_FALSE(test::contains(run(command).err, "shadelab:"));
    EXPECT_GT(readImage(file("o.png")).at(0, 0).g, 40);
    command.insert(command.end(), {"--exposure", "99"});
    EXPECT_TRUE(test::contains(run(command).err, "--exposure takes a number from -30 to 30"));
}

class DiffCommand : public ImageCommand {
protected:
    DiffCommand() {
        writePng(file("a.png"), Image({8, 6}, {100, 100, 100}));
        writePng(file("b.png"), Image({8, 6}, {110, 110, 110}));
    }
};

TEST_F(DiffCommand, PrintsTheFiguresAndWritesAMap) {
    const test::Outcome outcome =
        run({"diff", "a.png", "b.png", "--json", "-o", "map.png", "--map", "difference"});
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    const JsonTree tree = parseJsonTree(outcome.out, "output");
    std::map<std::string, double> figures;
    for (const JsonTree& member : tree.children) {
        figures[member.key] = member.number;
    }
    EXPECT_EQ(figures["version"], 1);
    EXPECT_EQ(figures["max_error"], 10);
    EXPECT_NEAR(figures["psnr"], 20 * std::log10(25.5), 1e-6);
    // Flat greys have no features, so FLIP is their compressed difference in L*: 42.375 and 46.435.
    EXPECT_NEAR(figures["flip_mean"], std::pow(4.060, 0.7) * 0.95 / (0.4 * 41.276), 2e-4);
    EXPECT_NEAR(figures["flip_max"], figures["flip_mean"], 1e-4);
    EXPECT_EQ(readImage(file("map.png")), Image({8, 6}, {80, 80, 80}));
    EXPECT_TRUE(test::contains(run({"diff", "a.png", "a.png", "--json"}).out, "\"psnr\": null"));
}

TEST_F(DiffCommand, ExitCodes) {
    EXPECT_EQ(run({"diff", "a.png", "b.png", "--max-flip", "0.2"}).exitCode, 0);
    EXPECT_EQ(run({"diff", "a.png", "b.png", "--max-flip", "0.1"}).exitCode, 1);
    EXPECT_EQ(run({"diff", "a.png", "a.png", "--max-flip", "0"}).exitCode, 0);
    EXPECT_EQ(run({"diff", "a.png", "b.png", "--max-flip", "nan"}).exitCode, 2);
    EXPECT_EQ(run({"diff", "a.png", "b.png", "-o", "./b.png"}).exitCode, 2);
    writePng(file("small.png"), Image({2, 2}));
    const test::Outcome sizes = run({"diff", "a.png", "small.png"});
    EXPECT_EQ(sizes.exitCode, 2);
    EXPECT_TRUE(test::contains(sizes.err, "2x2"));
}

class CheckCommand : public ImageCommand {
protected:
    void writeBall(const std::string& material) const {
        folder_.write("shots/ball.json", R"({"materials": {"m": {)" + material + R"(}}, "nodes": [
            {"mesh": {"shape": "sphere"}, "material": "m"},
            {"translation": [2, 3, 4], "light": {"type": "point"}}]})");
    }

    void writeSuite(const std::string& cases) const {
        folder_.write("shots/suite.json",
                      R"({"size": "128x128", "scene": "ball.json", "cases": [)" + cases + "]}");
    }

    void writeRipples(float greenSign) const {
        Image map({16, 16});
        for (int y = 0; y < 16; ++y) {
            const float tilt = 0.2F * std::sin(static_cast<float>(y) * std::numbers::pi_v<float> / 2);
            std::fill_n(&map.at(0, y), 16, Rgba8{128, toByte(0.5F + 0.5F * greenSign * tilt), 252});
        }
        writePng(file("shots/ripples.png"), map);
    }

    test::Outcome check(std::vector<std::string> flags = {}) const {
        flags.insert(flags.begin(), {"check", "shots/suite.json"});
        return run(flags);
    }
};

TEST_F(CheckCommand, CatchesShininess32ChangedTo30) {
    writeBall(R"("shininess": 32)");
    writeSuite(R"({"name": "../my ball"}, {"name": "phong", "technique": "phong"})");
    const test::Outcome missing = check();
    EXPECT_EQ(missing.exitCode, 1);
    EXPECT_TRUE(test::contains(missing.out, "--update"));
    EXPECT_FALSE(exists(file("shots/golden")));
    ASSERT_EQ(check({"--update"}).exitCode, 0);
    const std::string golden = test::contentOf(file("shots/golden/my-ball.png"));

    writeBall(R"("shininess": 30)");
    const test::Outcome changed = check({"--junit", "out/junit.xml", "--html", "out/report.html"});
    EXPECT_EQ(changed.exitCode, 1);
    EXPECT_TRUE(test::contains(changed.out, "2 failed"));
    EXPECT_TRUE(test::contains(changed.out, "pixel ("));
    EXPECT_TRUE(test::contains(test::contentOf(file("out/junit.xml")), "failures=\"2\""));
    EXPECT_TRUE(test::contains(test::contentOf(file("out/report.html")), "class=\"wipe\""));
    for (const char* picture : {"my-ball.actual.png", "my-ball.diff.png", "my-ball.flip.png"}) {
        EXPECT_EQ(readImage(file("shots/suite-failures") / picture).size, (Size{128, 128}));
    }
    EXPECT_EQ(test::contentOf(file("shots/golden/my-ball.png")), golden);

    writeBall(R"("shininess": 32)");
    EXPECT_EQ(check().exitCode, 0);
    EXPECT_TRUE(is_empty(file("shots/suite-failures")));
}

TEST_F(CheckCommand, DrawsEachCaseAsRenderDoes) {
    writeBall("");
    writeSuite(R"({"name": "ball"},
        {"name": "lights", "scene": "four-lights", "technique": "phong", "size": "40x30", "msaa": 4, "time": 2})");
    ASSERT_EQ(check({"--update"}).exitCode, 0);
    run({"render", "shots/ball.json", "--size", "128x128", "-o", "ball.png"});
    run({"render", "four-lights", "-t", "phong", "--size", "40x30", "--msaa", "4", "--time", "2", "-o",
         "lights.png"});
    for (const char* name : {"ball.png", "lights.png"}) {
        EXPECT_TRUE(readImage(file("shots/golden") / name) == readImage(file(name))) << name;
    }
}

TEST_F(CheckCommand, CatchesAFlippedGreenChannel) {
    writeBall(R"("normal_map": "ripples.png")");
    writeSuite(R"({"name": "ball"})");
    writeRipples(1);
    ASSERT_EQ(check({"--update"}).exitCode, 0);
    EXPECT_EQ(check().exitCode, 0);
    writeRipples(-1);
    EXPECT_EQ(check().exitCode, 1);
}

TEST_F(CheckCommand, ABadCaseStopsNothingAndKeepsItsGolden) {
    writeBall("");
    writeSuite(R"({"name": "mine", "technique": "my.glsl"}, {"name": "ball"})");
    folder_.write("shots/my.glsl", "vec3 reflectance(Surface s, vec3 L) { return s.diffuse; }");
    ASSERT_EQ(check({"--update", "--filter", "mine"}).exitCode, 0);
    EXPECT_FALSE(exists(file("shots/golden/ball.png")));
    const std::string golden = test::contentOf(file("shots/golden/mine.png"));

    folder_.write("shots/my.glsl", "vec3 reflectance(Surface s, vec3 L) { return oops; }");
    const test::Outcome broken = check({"--update", "--json"});
    EXPECT_EQ(broken.exitCode, 2);
    EXPECT_TRUE(test::contains(broken.err, "my.glsl"));
    EXPECT_TRUE(test::contains(broken.out, "\"errors\": 1"));
    EXPECT_EQ(test::contentOf(file("shots/golden/mine.png")), golden);
    EXPECT_EQ(check({"--filter", "ball"}).exitCode, 0);
    EXPECT_EQ(check({"--filter", "ball", "--failures", "shots/golden"}).exitCode, 2);
}

TEST_F(CheckCommand, ReportsOtherSizesDriversAndDamage) {
    writeBall("");
    writeSuite(R"({"name": "ball"})");
    ASSERT_EQ(check({"--update"}).exitCode, 0);
    EXPECT_TRUE(test::contains(check({"--update"}).out, "1 passed"));
    EXPECT_TRUE(test::contains(check({"--size", "64x32"}).out, "128x128 but the image is 64x32"));

    const std::filesystem::path golden = file("shots/golden/ball.png");
    folder_.write("shots/golden/ball.png", encodeGolden(readImage(golden), "Voodoo 2"));
    const test::Outcome moved = check();
    EXPECT_EQ(moved.exitCode, 0);
    EXPECT_TRUE(test::contains(moved.err, "driver changed from \"Voodoo 2\""));

    folder_.write("shots/golden/ball.png", "not a picture");
    EXPECT_EQ(check().exitCode, 2);
    EXPECT_TRUE(test::contains(check({"--update"}).out, "1 updated"));
}

class PlotCommand : public ImageCommand {
protected:
    /// Compares a column of the samples with formula(angle), within `limit` degrees of the normal.
    void expectCurve(std::size_t column, double (*formula)(double), double limit = 89) const {
        const std::string csv = test::contentOf(file("p.csv"));
        const std::vector<std::string_view> lines = split(trim(csv), '\n');
        ASSERT_EQ(lines.size(), 1802U);
        for (std::size_t i = 1; i < lines.size(); i += 10) {
            const std::vector<std::string_view> cells = split(trim(lines[i]), ',');
            const double degrees = parseNumber(cells[0]).value_or(0);
            if (std::abs(degrees) <= limit) {
                ASSERT_NEAR(parseNumber(cells.at(column)).value_or(-1), formula(degrees), 1e-3) << degrees;
            }
        }
    }

    static double cosine(double degrees) { return std::max(std::cos(degrees * std::numbers::pi / 180), 0.0); }

    test::Outcome plot(std::vector<std::string> flags) const {
        flags.insert(flags.begin(), {"plot", "-o", "p.svg", "--csv", "p.csv"});
        return run(flags);
    }
};

TEST_F(PlotCommand, SetsAnApproximationAgainstItsExactForm) {
    const test::Outcome outcome = plot(
        {"-t", "blinn-phong,power=schlick", "--sweep", "normal", "--shininess", "64", "--incidence", "10"});
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    expectCurve(
        1, [](double angle) { return std::pow(cosine(angle), 64); }, 79);
    expectCurve(
        2, [](double angle) { return cosine(angle) / (64 - 63 * cosine(angle)); }, 79);
    EXPECT_TRUE(test::contains(outcome.out, "+0.199"));
    EXPECT_TRUE(test::contains(test::contentOf(file("p.svg")), "Absolute error, polar"));
}

TEST_F(PlotCommand, SweepsTheLightOrTheViewer) {
    ASSERT_EQ(plot({"-t", "phong", "--diffuse", "0.5"}).exitCode, 0);
    expectCurve(1, [](double angle) { return 0.5 * cosine(angle) + std::pow(cosine(angle - 30), 32); });

    folder_.write("my.glsl",
                  "vec3 reflectance(Surface s, vec3 L) { return s.diffuse * dot(s.N, L) * s.roughness; }");
    const test::Outcome outcome = plot({"-t", "my.glsl,rate=flat", "--sweep", "viewer", "--incidence", "60"});
    EXPECT_TRUE(test::contains(outcome.err, "does not show the effect of rate"));
    expectCurve(1, [](double /*angle*/) { return 0.5 * 0.4; });
}

TEST_F(PlotCommand, RefusesBadSettingsAndWritesNothing) {
    EXPECT_TRUE(test::contains(plot({"-t", "phong", "--incidence", "95"}).err, "incidence"));
    EXPECT_EQ(run({"plot", "-t", "phong", "-o", "p.png"}).exitCode, 2);
    EXPECT_TRUE(is_empty(folder_.path()));
}

}  // namespace
}  // namespace shadelab
