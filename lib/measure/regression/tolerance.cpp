#include "measure/regression/tolerance.hpp"

#include <fmt/core.h>
#include <algorithm>

namespace shadelab {

std::vector<std::string> exceededTolerances(const Image& golden, const Image& actual, const ImageError& error,
                                            const Tolerance& tolerance) {
    std::vector<std::string> problems;
    const std::size_t outliers = countPixelsAbove(golden, actual, tolerance.maxError);
    if (outliers > tolerance.outliers) {
        problems.push_back(fmt::format("max error {} is above {} in {} pixel{} ({} allowed)", error.maxError,
                                       tolerance.maxError, outliers, outliers == 1 ? "" : "s",
                                       tolerance.outliers));
    }
    if (error.meanError > tolerance.meanError) {
        problems.push_back(
            fmt::format("mean error {:.4g} is above {}", error.meanError, tolerance.meanError));
    }
    if (error.flipMean > tolerance.flipMean) {
        problems.push_back(fmt::format("mean FLIP {:.4g} is above {}", error.flipMean, tolerance.flipMean));
    }
    if (error.flipPatch > tolerance.flipPatch) {
        problems.push_back(fmt::format("the worst patch's FLIP {:.4f} is above {:.4g}", error.flipPatch,
                                       tolerance.flipPatch));
    }
    return problems;
}

ImageRegion placeOfFailure(const Image& golden, const Image& actual, const ImageError& error,
                           const Tolerance& tolerance) {
    if (countPixelsAbove(golden, actual, tolerance.maxError) <= tolerance.outliers) {
        return error.worstPatch;
    }
    const PixelDifference worst = worstPixels(golden, actual, 1).front();
    const Size patch = error.worstPatch.size;
    return {std::clamp(worst.x - patch.width / 2, 0, golden.size.width - patch.width),
            std::clamp(worst.y - patch.height / 2, 0, golden.size.height - patch.height), patch};
}

}  // namespace shadelab
