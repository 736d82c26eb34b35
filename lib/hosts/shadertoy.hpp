#pragma once

#include "hosts/host.hpp"

namespace shadelab {

/// The effect as Shadertoy's JSON. If `original` is such a file too, all else in it stays as it is, and each
/// pass takes its images from the tab that its `fragment.name` names.
std::string shadertoyJson(const Effect& effect, const HostFile& original);

}  // namespace shadelab
