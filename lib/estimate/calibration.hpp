#pragma once

#include "estimate/gpu.hpp"
#include "estimate/kernels.hpp"

// Makes a GPU's file from the times of kernels. web/bench/calibration.js does the same in a browser.
namespace shadelab {

struct Calibration {
    /// Counts the kernels' work at this size. `forGlslEs` is for a browser.
    Calibration(Renderer& renderer, Size size, bool forGlslEs);

    /// The GPU whose estimates match these times, one for each kernel.
    [[nodiscard]] Gpu solve(std::span<const double> milliseconds, const std::string& device) const;

    Scene scene;  ///< For the kernels to be drawn in.
    std::vector<Kernel> kernels;
    std::vector<WorkTable> work;  ///< Of each kernel.
    Gpu blank;                    ///< With the traits that hold unless a rule applies, and all its sources.
};

struct CalibrationResult {
    BenchResult timed;
    Gpu gpu;
};

/// Without `options.settings.size`, it takes one at which the device has enough to do. Throws Cancelled, and
/// InputError.
CalibrationResult runCalibration(Renderer& renderer, BenchOptions options, const std::string& name);

}  // namespace shadelab
