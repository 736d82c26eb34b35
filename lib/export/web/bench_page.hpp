#pragma once

#include "measure/timing/bench.hpp"
#include "report/json.hpp"

namespace shadelab {

struct NamedTechnique {
    std::string name;  ///< As the results spell it.
    Technique technique;
};

/// What a page of tune's needs to pick a winner.
struct ErrorBudget {
    double maxFlip = 0;
    double maxFlipPatch = 0;
};

/// What a page is for, besides timing.
struct PagePurpose {
    std::optional<ErrorBudget> budget;
    std::optional<Json> calibration;  ///< For web/bench/calibration.js.
    /// By a technique's name, the command that exports it, or the folder that it is in. The page shows its
    /// winner's.
    std::function<std::string(const std::string& technique)> nextStep;
};

/// Why a page cannot time the technique, if so.
std::optional<std::string> whyNotInBrowser(const Technique& technique);

/// A page that times the techniques against the first, and offers each at precision=mediump too. One that no
/// browser can time is left out with a warning. Throws InputError if none is left, or the page is too large.
std::string benchPage(const Scene& scene, std::span<const NamedTechnique> techniques,
                      const BenchOptions& options, const PagePurpose& purpose = {});

/// The techniques for a page of tune's. Since a page cannot cull lights, one that does is followed by its
/// like without culling.
std::vector<NamedTechnique> withUnculledForms(std::span<const Technique> finalists);

}  // namespace shadelab
