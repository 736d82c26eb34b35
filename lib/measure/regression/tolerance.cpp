#include "measure/regression/tolerance.hpp"

#include <fmt/core.h>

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

}  // namespace shadelab
