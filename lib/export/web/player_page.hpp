#pragma once

#include <filesystem>

#include "scene/frame.hpp"
#include "technique/technique.hpp"

namespace shadelab {

/// The page that plays an export. If it cannot hold the frame, it says why, and so does a warning.
std::string playerPage(const Frame& frame, Size size, const Technique& technique);

/// index.html, unless the folder has one that is the user's own.
std::string playerPageNameIn(const std::filesystem::path& folder);

}  // namespace shadelab
