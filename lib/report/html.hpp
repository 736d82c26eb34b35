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
std::string tuneHtml(const TuneResult& tuned);
std::string checkHtml(const CheckResult& check);

}  // namespace shadelab
