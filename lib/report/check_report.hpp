#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "measure/regression/check.hpp"
#include "report/json.hpp"
#include "report/text_table.hpp"

// What diff and check print.
namespace shadelab {

/// Sets flip_mean, flip_max, psnr, max_error, mean_error and differing_pixels in an object.
void addImageDifference(Json& object, const ImageError& error);
Json worstPixelsJson(std::span<const PixelDifference> pixels);
TextTable worstPixelTable(std::span<const PixelDifference> pixels);
std::string diffText(const ImageError& error, Size size, std::span<const PixelDifference> worst);

std::string_view toString(CaseStatus status);
/// "3 passed, 1 failed"
std::string checkTally(const CheckResult& check);
/// One sentence for each change of driver since the goldens were drawn.
std::vector<std::string> driverChanges(const CheckResult& check);

/// A line and, for a case that did not pass, its details.
std::string caseText(const CaseResult& result);
Json checkJson(const CheckResult& check);
std::string checkJunit(const CheckResult& check);

}  // namespace shadelab
