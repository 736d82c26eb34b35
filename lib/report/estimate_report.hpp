#pragma once

#include "estimate/calibration.hpp"
#include "estimate/estimate_run.hpp"
#include "report/bench_report.hpp"
#include "report/json.hpp"

namespace shadelab {

std::vector<Section> estimateSections(const EstimateResult& run);
Json estimateJson(const EstimateResult& run);

Section calibrationSection(const CalibrationResult& result);

/// `failAbove` is in percent; without it nothing fails.
Section baselineSection(std::span<const EstimateChange> changes, std::optional<double> failAbove);
Json baselineJson(std::span<const EstimateChange> changes, std::optional<double> failAbove);

}  // namespace shadelab
