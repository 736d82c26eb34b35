#pragma once

#include <filesystem>

#include "estimate/amd_compiler.hpp"
#include "estimate/estimator.hpp"

namespace shadelab {

struct EstimatedTechnique : TechniqueResult {
    FrameCost cost;
    /// For each pass, what the GPU's own compiler says of its largest program. Empty without that compiler.
    std::vector<std::optional<CompilerReport>> compiled;
};

struct EstimateResult {
    RunConditions conditions;
    std::vector<EstimatedTechnique> results;  ///< In the order given; the first is the reference.
    std::string compilerNote;                 ///< Why the GPU's own compiler was not run, if it has one.
};

/// Uses none of `options.timing` but its progress. Throws InputError, and Cancelled.
EstimateResult runEstimate(Renderer& renderer, const Scene& scene, std::span<const Technique> techniques,
                           const std::shared_ptr<const Gpu>& gpu, const BenchOptions& options,
                           bool asksCompiler);

/// One technique's estimate now, against a saved one.
struct EstimateChange {
    std::string technique;
    double baselineMs = 0;
    double currentMs = 0;

    /// The slack is for the digits that a file does not hold.
    [[nodiscard]] bool fails(std::optional<double> percent) const {
        return percent && currentMs > baselineMs * (1 + *percent / 100 + 1e-9);
    }
};

/// What `estimate --json` printed.
struct SavedEstimates {
    /// Throws InputError.
    explicit SavedEstimates(const std::filesystem::path& path);

    /// Warns of a technique that it lacks. Throws InputError if it has none of them, or is of another GPU or
    /// size.
    [[nodiscard]] std::vector<EstimateChange> compare(const EstimateResult& current) const;

    std::string file;
    std::string gpu;
    Size size;
    BenchResult run;  ///< Only the techniques and their times.
};

}  // namespace shadelab
