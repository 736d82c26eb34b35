#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <set>

#include "measure/image/image_metrics.hpp"
#include "tests/cpu/stage.hpp"

namespace shadelab {
namespace {

struct AgreementCase {
    const char* scene;
    const char* technique;
    int msaa;
};

/// Between them these call every kernel.
constexpr std::array<AgreementCase, 10> kAgreementCases = {{
    {"hall", "blinn-phong,rate=adaptive,cull=both", 1},
    {"spot-room", "phong,rate=adaptive,step=32,power=table", 4},
    {"spot-room", "ggx,rate=adaptive-1d,test=light", 1},
    {"brick-knot", "cook-torrance,normalize=cube16", 4},
    {"wall", "blinn-phong,space=tangent,normalize=spherical,precision=fixed12", 1},
    {"knot", "fake,highlight=moving,rate=vertex,fill=sierpinski,bake=static", 4},
    {"four-lights", "phong,rate=segment,normalize=bisect,power=cosine", 1},
    {"four-lights", "blinn-phong,rate=split", 1},
    {SHADELAB_SOURCE_DIR "/tests/golden/scenes/materials.json", "ggx,far=fake,far-from=7.7", 4},
    {SHADELAB_SOURCE_DIR "/tests/golden/scenes/materials.json", "phong,environment=sampled,samples=8", 1},
}};

std::vector<Image> drawCases(Renderer& renderer) {
    static const std::vector<Frame> frames = [] {
        std::vector<Frame> all;
        all.reserve(kAgreementCases.size());
        for (const AgreementCase& each : kAgreementCases) {
            all.push_back(stage::builtIn(each.scene, 1));
        }
        return all;
    }();
    std::vector<Image> images;
    images.reserve(kAgreementCases.size());
    for (const AgreementCase& each : kAgreementCases) {
        images.push_back(renderImage(renderer, frames[images.size()], parseTechnique(each.technique),
                                     {{203, 141}, each.msaa}));
    }
    return images;
}

TEST(CpuAgreement, TheImageIsTheSameForAnyNumberOfThreads) {
    const std::vector<Image> alone = drawCases(*createCpuRenderer(1));
    for (const int threads : {2, 7}) {
        const std::vector<Image> shared = drawCases(*createCpuRenderer(threads));
        for (std::size_t i = 0; i < alone.size(); ++i) {
            EXPECT_TRUE(shared[i] == alone[i]) << kAgreementCases[i].technique << " on " << threads;
        }
    }
}

TEST(CpuAgreement, APipelineKeepsNothingOfAnEarlierScene) {
    const std::array frames = {stage::builtIn("brick-knot"), stage::builtIn("spot-room"),
                               stage::emptyFrame()};
    for (const char* technique :
         {"phong,space=tangent", "phong,rate=adaptive,cull=both", "phong,rate=flat,bake=static"}) {
        const std::unique_ptr<Pipeline> reused =
            stage::renderer().createPipeline(parseTechnique(technique), {{96, 96}});
        for (const Frame& frame : frames) {
            reused->draw(frame);
            EXPECT_TRUE(reused->read() == stage::draw(frame, technique)) << technique;
        }
    }
}

TEST(CpuAgreement, EveryInstructionSetDrawsTheSameImage) {
    const std::vector<Image> best = drawCases(stage::renderer());
    std::set<std::string> seen = {stage::renderer().device().driver};
    // Takes away the best instruction set each time. Highway numbers them from the best.
    for (std::int64_t allowed = hwy::SupportedTargets(); allowed != 0; allowed &= allowed - 1) {
        hwy::SetSupportedTargetsForTest(allowed);
        const std::unique_ptr<Renderer> renderer = createCpuRenderer(2);
        hwy::SetSupportedTargetsForTest(0);
        if (!seen.insert(renderer->device().driver).second) {
            continue;
        }
        const std::vector<Image> images = drawCases(*renderer);
        for (std::size_t i = 0; i < best.size(); ++i) {
            // Rounding moves a few pixels across an edge, or tips a test against the threshold.
            EXPECT_LE(countPixelsAbove(best[i], images[i], 1), best[i].pixels.size() / 500)
                << kAgreementCases[i].technique << " with " << renderer->device().driver;
        }
    }
    if (seen.size() == 1) {
        GTEST_SKIP() << "only " << *seen.begin() << " is both compiled and supported";
    }
}

}  // namespace
}  // namespace shadelab
