#include "estimate/calibration.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "estimate/estimator.hpp"
#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {
namespace {

std::string keyOfWork(Work work) {
    return std::string(kWorkRows[static_cast<std::size_t>(work)].name);
}

Gpu blankGpu(bool forGlslEs) {
    Gpu gpu{{"", "Timed kernels on the device itself.",
             "None on this device. On llvmpipe, the same method is checked against a clock; see the manual."},
            {.skipsBranches = false, .runsGlslEs = forGlslEs}};
    gpu.sources = {{"assumed",
                    "No kernel measures it. A price is a multiple of another, and a trait is what most such "
                    "devices have."},
                   {"timed", "The time of a kernel, less that of the other work in it."}};
    for (const char* trait : {"wave", "skips_branches", "hoists_uniforms"}) {
        gpu.sourceOf[trait] = "timed";
    }
    return gpu;
}

void applyTraitRules(std::span<const Kernel> kernels, std::span<const double> milliseconds,
                     GpuTraits& traits) {
    const auto timeOf = [&](std::string_view name) {
        return milliseconds[findBy(kernels, name, &Kernel::name) - kernels.data()] - milliseconds.front();
    };
    for (const TraitRule& rule : kTraitRules) {
        if (timeOf(rule.kernel) >= rule.share * timeOf(rule.against)) {
            continue;
        }
        if (rule.trait.starts_with("wave")) {
            (rule.trait == "wave_width" ? traits.wave.width : traits.wave.height) = rule.value;
        } else {
            (rule.trait == "skips_branches" ? traits.skipsBranches : traits.hoistsUniforms) = true;
        }
    }
    traits.packsQuads = traits.skipsBranches;
}

Size sizeToCalibrateAt(Renderer& renderer, const Progress& progress) {
    constexpr double kEnoughMs = 4;
    constexpr int kLargestSide = 4096;
    const std::vector<Kernel> kernels = calibrationKernels();
    const Technique& technique = findBy(kernels, Work::Sine, &Kernel::prices)->technique;
    const Scene scene = sceneOfKernel(technique);
    int side = 512;
    for (; 2 * side <= std::min(kLargestSide, renderer.device().maxTextureSide); side *= 2) {
        const BenchOptions options{.settings = {{side, side}},
                                   .floor = false,
                                   .keepImages = false,
                                   .timing = {.budgetSeconds = 0.1, .progress = progress}};
        if (const Timing timing = runBench(renderer, scene, {&technique, 1}, options).results.front().timing;
            timing.medianMs.value > kEnoughMs && !timing.cpuBound) {
            break;
        }
    }
    return {side, side};
}

}  // namespace

Calibration::Calibration(Renderer& renderer, Size size, bool forGlslEs)
    : kernels(calibrationKernels()), blank(blankGpu(forGlslEs)) {
    requireInspection(renderer);
    scene = sceneOfKernel(kernels.front().technique);
    Estimator estimator(std::make_shared<const Gpu>(blank));
    for (Kernel& kernel : kernels) {
        WorkTable& sum = work.emplace_back();
        if (kernel.prices == Work::None) {
            continue;
        }
        for (const PassCost& pass :
             estimator
                 .estimate(*renderer.createPipeline(kernel.technique, blank.suited({size})),
                           frameAt(scene, 0))
                 .passes) {
            std::ranges::transform(sum.values, pass.work.values, sum.values.begin(), std::plus());
        }
        // Desktop GLSL has no half floats.
        kernel.prices = sum[kernel.prices] > 0 ? kernel.prices : Work::None;
        if (kernel.prices != Work::None) {
            blank.sourceOf[keyOfWork(kernel.prices)] = "timed";
        }
    }
}

// Gauss-Seidel: each price in turn takes up what the others leave of its kernel's time.
Gpu Calibration::solve(std::span<const double> milliseconds, const std::string& device) const {
    constexpr int kSweeps = 200;
    Gpu gpu = blank;
    gpu.about.name = device;
    applyTraitRules(kernels, milliseconds, gpu.traits);
    WorkTable& prices = gpu.picoseconds;
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
        for (std::size_t index = 0; index < kernels.size(); ++index) {
            if (const Work kind = kernels[index].prices; kind != Work::None) {
                const double explained = std::inner_product(prices.values.begin(), prices.values.end(),
                                                            work[index].values.begin(), 0.0);
                prices[kind] =
                    std::max(prices[kind] + (1e9 * milliseconds[index] - explained) / work[index][kind], 0.0);
            }
        }
        for (const AssumedPrice& assumed : kAssumedPrices) {
            if (!gpu.sourceOf.contains(keyOfWork(assumed.work))) {
                prices[assumed.work] = assumed.factor * prices[assumed.like];
            }
        }
    }
    return gpu;
}

CalibrationResult runCalibration(Renderer& renderer, BenchOptions options, const std::string& name) {
    requireInspection(renderer);
    if (options.settings.size.area() == 0) {
        options.settings.size = sizeToCalibrateAt(renderer, options.timing.progress);
    }
    const Calibration calibration(renderer, options.settings.size, false);
    options.floor = options.keepImages = options.comparesImages = false;
    BenchResult timed =
        runBench(renderer, calibration.scene, mapped(calibration.kernels, &Kernel::technique), options);
    const std::vector<double> times =
        mapped(timed.results, [](const TechniqueResult& result) { return result.timing.medianMs.value; });
    Gpu gpu = calibration.solve(times, name.empty() ? timed.conditions.device.name : name);
    gpu.about.basis =
        fmt::format("Kernels timed on {}, {}.", timed.conditions.device.name, timed.conditions.device.driver);
    return {std::move(timed), std::move(gpu)};
}

}  // namespace shadelab
