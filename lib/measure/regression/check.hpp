#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "measure/image/image_metrics.hpp"
#include "measure/regression/suite.hpp"
#include "render/renderer.hpp"

namespace shadelab {

enum class CaseStatus {
    Passed,
    Updated,  ///< Its golden was written.
    Failed,   ///< It differs from its golden, or has none.
    Error,    ///< It could not be drawn or compared.
};

/// How much the difference image of a failed case is amplified.
constexpr int kCheckDifferenceGain = 32;

/// PNG files; empty where a case has no such picture.
struct CasePictures {
    std::string golden;
    std::string actual;
    std::string difference;
    std::string flip;
    std::string patch;  ///< The worst patch of both images, enlarged.
};

struct CaseResult {
    SuiteCase spec;
    CaseStatus status = CaseStatus::Passed;
    std::vector<std::string> problems;  ///< Why it did not pass.
    Size size;
    std::optional<ImageError> error;
    std::vector<PixelDifference> worstPixels;  ///< Of a failed case.
    std::string driver;
    std::string goldenDriver;  ///< Empty if the golden does not say what drew it.
    CasePictures pictures;
    std::vector<std::filesystem::path> failureFiles;
    double seconds = 0;

    [[nodiscard]] bool driverChanged() const { return !goldenDriver.empty() && goldenDriver != driver; }
};

struct CheckResult {
    std::filesystem::path suite;
    std::vector<CaseResult> cases;

    [[nodiscard]] std::size_t count(CaseStatus status) const {
        return std::count_if(cases.begin(), cases.end(),
                             [&](const CaseResult& one) { return one.status == status; });
    }
};

struct CheckOptions {
    /// Called once for each kind that the suite uses.
    std::function<std::unique_ptr<Renderer>(RendererKind)> createRenderer;
    bool update = false;  ///< Writes each golden that is missing or not exactly what is drawn.
    /// Where the pictures of failed cases go; if empty, NAME-failures beside NAME.json.
    std::filesystem::path failureFolder;
    std::function<void(const CaseResult&)> onResult;
};

/// Runs every case, whatever becomes of the others. Throws DeviceError.
CheckResult checkSuite(const Suite& suite, const CheckOptions& options);

}  // namespace shadelab
