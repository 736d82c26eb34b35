#include "export/web/calibration_page.hpp"

#include "core/ranges.hpp"
#include "export/web/bench_page.hpp"

namespace shadelab {

std::string calibrationPage(const Calibration& calibration, const BenchOptions& options) {
    const auto nameOf = [](Work work) { return kWorkRows[static_cast<std::size_t>(work)].name; };
    Json kernels = Json::array();
    for (std::size_t index = 0; index < calibration.kernels.size(); ++index) {
        const Kernel& kernel = calibration.kernels[index];
        Json work = Json::object();
        for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
            work.set(kWorkRows[kind].name, calibration.work[index].values[kind]);
        }
        kernels.push(
            Json::object({{"name", kernel.name},
                          {"prices", kernel.prices != Work::None ? Json(nameOf(kernel.prices)) : Json()},
                          {"work", work}}));
    }
    const auto ruleJson = [](const TraitRule& rule) {
        return Json::object({{"trait", rule.trait},
                             {"value", rule.value},
                             {"kernel", rule.kernel},
                             {"against", rule.against},
                             {"share", rule.share}});
    };
    const auto assumedJson = [&](const AssumedPrice& price) {
        return Json::object(
            {{"work", nameOf(price.work)}, {"like", nameOf(price.like)}, {"factor", price.factor}});
    };
    const Json recipe = Json::object({{"blank", gpuFileText(calibration.blank)},
                                      {"kernels", kernels},
                                      {"rules", Json::arrayOf(kTraitRules, ruleJson)},
                                      {"assumed", Json::arrayOf(kAssumedPrices, assumedJson)}});
    return benchPage(calibration.scene,
                     mapped(calibration.kernels,
                            [](const Kernel& kernel) {
                                return NamedTechnique{kernel.name, kernel.technique};
                            }),
                     options, {.calibration = recipe});
}

}  // namespace shadelab
