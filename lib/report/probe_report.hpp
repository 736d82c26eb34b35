#pragma once

#include "measure/profile/probe.hpp"
#include "report/json.hpp"

namespace shadelab {

/// "0.25" or "(1, nan, -inf)".
std::string valuesText(const std::vector<double>& values);

/// A row for each run of the line.
std::string probeText(const Probe& probe, glm::ivec2 pixel, const PixelValues& found);
Json probeJson(const Probe& probe, glm::ivec2 pixel, const PixelValues& found);

/// At how many pixels the line ran, and the range of its values.
std::string describe(const Probe& probe, const ValuePicture& picture);
Json probeJson(const Probe& probe, const ValuePicture& picture);

std::string nanText(const NanSearch& search);
Json nanJson(const NanSearch& search);

}  // namespace shadelab
