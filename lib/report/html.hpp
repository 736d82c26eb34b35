#pragma once

#include <span>
#include <string>

#include "measure/regression/check.hpp"
#include "measure/timing/bench.hpp"
#include "tune/tune.hpp"

// Whole pages that load nothing else. A result without an image is left out of the pictures.
namespace shadelab {

/// One run, or the points of a sweep.
std::string benchHtml(std::span<const BenchResult> runs);

/// What became of a winner.
struct WinnerUsage {
    std::string instructions;  ///< How to use it, or how to have it written.
    bool isWritten = true;     ///< Otherwise the page does not call edited code by a file's name.
};
std::string tuneHtml(const TuneResult& tuned, const WinnerUsage& usage = {});

std::string checkHtml(const CheckResult& check);

}  // namespace shadelab
