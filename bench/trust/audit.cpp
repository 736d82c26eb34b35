// Tunes an image shader, and checks the winner where the tuner did not look: at ten random times up to five
// minutes, in portrait and at twice the size. Prints one line, and can write the worst pair of pictures.
#include <fmt/core.h>

#include <random>

#include "core/path.hpp"
#include "core/size_text.hpp"
#include "gl/gl_renderer.hpp"
#include "io/images/image_file.hpp"
#include "measure/image/small_features.hpp"
#include "scenefile/scene_file.hpp"
#include "tune/tune.hpp"

namespace shadelab {
namespace {

struct Finding {
    double fraction = 0;  ///< Of the limit on the mean or on a patch.
    double lostFeatures = 0;
    std::string place;
    Image reference;
    Image winner;
};

/// Buffers that feed back must run through every frame, so they go only as far as a few seconds allow.
double spanToAudit(const Scene& scene, const TuneResult& result) {
    constexpr double kSpanSeconds = 300;
    constexpr double kRunningMs = 5000;
    const double frames = kRunningMs / result.reference.timing.medianMs.value;
    return feedsBack(result.bestTechnique, scene) ? std::min(frames / kShaderFramesPerSecond, kSpanSeconds)
                                                  : kSpanSeconds;
}

void auditAt(Renderer& renderer, const Scene& scene, const TuneResult& result, Size size,
             std::vector<double> times, Finding& worst) {
    const std::unique_ptr<Pipeline> reference = renderer.createPipeline(parseTechnique(kSourceModel), {size});
    const std::unique_ptr<Pipeline> winner = renderer.createPipeline(result.bestTechnique, {size});
    std::ranges::sort(times);
    for (const double seconds : times) {
        const Frame frame = frameAt(scene, seconds);
        reference->draw(frame);
        winner->draw(frame);
        const Image expected = reference->read();
        const Image drawn = madeOpaque(winner->read());
        ImageError error = compareImages(expected, drawn).error;
        SmallFeatures(expected).findLoss(drawn, error);
        worst.lostFeatures = std::max(worst.lostFeatures, error.lostFeatures);
        const double fraction =
            std::max(error.flipCovered / result.maxFlip, error.flipPatch / result.maxFlipPatch);
        if (fraction > worst.fraction) {
            worst = {fraction, worst.lostFeatures, fmt::format("{} at {:.1f} s", toString(size), seconds),
                     expected, drawn};
        }
    }
}

void audit(const std::string& shader, Size size, double budgetSeconds, const std::string& pictures) {
    const std::unique_ptr<Renderer> renderer = createOffscreenGlRenderer();
    const Scene scene = loadScene(shader);
    const TuneResult result = runTune(*renderer, scene, parseTechnique(kSourceModel),
                                      {.settings = {size}, .budgetSeconds = budgetSeconds});
    std::seed_seq seed(shader.begin(), shader.end());
    std::mt19937 random(seed);
    const auto randomTimes = [&](std::size_t count, double span) {
        std::vector<double> times(count);
        std::ranges::generate(times, [&] { return std::uniform_real_distribution<double>(0, span)(random); });
        return times;
    };
    Finding worst;
    if (result.improved()) {
        const double span = spanToAudit(scene, result);
        const double shortSpan = feedsBack(result.bestTechnique, scene) ? span / 8 : span;
        auditAt(*renderer, scene, result, size, randomTimes(10, span), worst);
        auditAt(*renderer, scene, result, {size.height, size.width}, randomTimes(1, shortSpan), worst);
        auditAt(*renderer, scene, result, {2 * size.width, 2 * size.height}, randomTimes(1, shortSpan),
                worst);
    }
    fmt::print(
        "{}\t{:.2f}x\t{:.2f} of the limits\t{:.2f} of the limit on features\t{}\t{}\t{} edits\t{:.0f} s\n",
        shader, result.best.timing.speedup.value, worst.fraction, worst.lostFeatures, worst.place,
        result.best.technique, result.source.edits.size(), result.seconds);
    if (!pictures.empty() && worst.fraction > 0) {
        writePng(pathFromUtf8(pictures + "-reference.png"), worst.reference);
        writePng(pathFromUtf8(pictures + "-winner.png"), worst.winner);
    }
}

}  // namespace
}  // namespace shadelab

int main(int count, char** words) try {
    const std::vector<std::string> arguments(words + 1, words + count);
    if (arguments.size() != 3 && arguments.size() != 4) {
        std::fputs("usage: shadelab-audit SHADER WIDTHxHEIGHT BUDGET [PICTURE_PREFIX]\n", stderr);
        return 2;
    }
    shadelab::audit(arguments[0], shadelab::parseSize(arguments[1]), std::stod(arguments[2]),
                    arguments.size() > 3 ? arguments[3] : "");
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
