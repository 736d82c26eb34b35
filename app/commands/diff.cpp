#include <fmt/core.h>

#include <array>
#include <memory>

#include "app/command.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/thread_pool.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "measure/image/image_metrics.hpp"
#include "report/check_report.hpp"

namespace shadelab::app {
namespace {

struct DiffArguments {
    std::string reference;
    std::string test;
    std::string output;
    std::string map = "flip";
    int gain = 8;
    std::optional<double> maxFlip;
    std::optional<double> maxFlipPatch;
    double pixelsPerDegree = kDefaultPixelsPerDegree;
    bool json = false;
};

void validateDiffArguments(const DiffArguments& arguments) {
    if (arguments.maxFlip && !(*arguments.maxFlip >= 0 && *arguments.maxFlip <= 1)) {
        throw InputError(fmt::format("--max-flip must be from 0 to 1, not {}", *arguments.maxFlip));
    }
    if (arguments.maxFlipPatch && !(*arguments.maxFlipPatch >= 0 && *arguments.maxFlipPatch <= 1)) {
        throw InputError(
            fmt::format("--max-flip-patch must be from 0 to 1, not {}", *arguments.maxFlipPatch));
    }
    if (arguments.gain < 1 || arguments.gain > 255) {
        throw InputError(fmt::format("--gain must be from 1 to 255, not {}", arguments.gain));
    }
    if (!arguments.output.empty()) {
        checkWritable(pathFromUtf8(arguments.output));
    }
}

// Decoding takes as long as comparing, so the two files share it out.
std::array<Image, 2> readImagePair(const DiffArguments& arguments) {
    std::array<Image, 2> images;
    ThreadPool(2).forEach(images.size(), [&](std::size_t index, int /*worker*/) {
        images[index] = readImage(pathFromUtf8(index == 0 ? arguments.reference : arguments.test));
    });
    return images;
}

void printDiff(const ImageError& error, const Image& reference, const Image& test, bool asJson) {
    constexpr std::size_t kListed = 5;
    const std::vector<PixelDifference> worst = worstPixels(reference, test, kListed);
    if (!asJson) {
        print(diffText(error, test.size, worst));
        return;
    }
    Json document = Json::document({{"width", test.size.width}, {"height", test.size.height}});
    addImageDifference(document, error);
    document.set("worst_pixels", worstPixelsJson(worst));
    print(document.dump());
}

ExitCode runDiff(const DiffArguments& arguments) {
    validateDiffArguments(arguments);
    const auto [reference, test] = readImagePair(arguments);
    const ImageComparison comparison = compareImages(reference, test, arguments.pixelsPerDegree);
    if (!arguments.output.empty()) {
        writePng(pathFromUtf8(arguments.output), arguments.map == "flip"
                                                     ? flipImage(comparison.flip)
                                                     : differenceImage(reference, test, arguments.gain));
    }
    printDiff(comparison.error, reference, test, arguments.json);
    if (arguments.maxFlip && comparison.error.flipMean > *arguments.maxFlip) {
        fmt::print(stderr, "mean FLIP {:.6f} is above --max-flip {}\n", comparison.error.flipMean,
                   *arguments.maxFlip);
        return ExitCode::CheckFailed;
    }
    if (arguments.maxFlipPatch && comparison.error.flipPatch > *arguments.maxFlipPatch) {
        fmt::print(stderr, "the worst patch's FLIP {:.6f} is above --max-flip-patch {}\n",
                   comparison.error.flipPatch, *arguments.maxFlipPatch);
        return ExitCode::CheckFailed;
    }
    return ExitCode::Done;
}

}  // namespace

Command diffCommand() {
    const auto arguments = std::make_shared<DiffArguments>();
    return {"diff",
            "Compare two images: FLIP, PSNR and the worst pixels",
            {{"REFERENCE", "The image taken as right", &arguments->reference, "FILE", true},
             {"TEST", "The image to judge, of the same size", &arguments->test, "FILE", true},
             {"-o,--output", "Write a map of the error as PNG", &arguments->output, "FILE"},
             {"--map",
              "What the map shows: FLIP in colour, or the amplified difference (flip)",
              &arguments->map,
              "",
              false,
              {"flip", "difference"}},
             {"--gain", "How much --map difference amplifies (8)", &arguments->gain, "N"},
             {"--max-flip", "Exit with 1 if mean FLIP is above this", &arguments->maxFlip, "X"},
             {"--max-flip-patch", "Exit with 1 if mean FLIP is above this in any 32x32 square",
              &arguments->maxFlipPatch, "X"},
             {"--ppd", "Pixels per degree of the viewer's sight, for FLIP (67.02)",
              &arguments->pixelsPerDegree, "X"},
             {"--json", "Print JSON", &arguments->json}},
            [arguments] { return runDiff(*arguments); }};
}

}  // namespace shadelab::app
