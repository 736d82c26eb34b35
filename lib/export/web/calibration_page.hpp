#pragma once

#include "estimate/calibration.hpp"

namespace shadelab {

/// The benchmark's page for the kernels, which ends with a GPU's file for the device that it runs on.
std::string calibrationPage(const Calibration& calibration, const BenchOptions& options);

}  // namespace shadelab
