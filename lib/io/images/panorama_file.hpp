#pragma once

#include <filesystem>
#include <string_view>

#include "scene/environment/environment.hpp"

namespace shadelab {

/// Radiance HDR or OpenEXR, top row first. Values that are negative or not numbers become zero, with a
/// warning. Throws InputError.
FloatImage decodePanorama(std::string_view bytes, const std::string& name);
FloatImage decodeRadiance(std::string_view bytes, const std::string& name);
FloatImage decodeOpenExr(std::string_view bytes, const std::string& name);

/// A portable float map, whose first row is the bottom one.
std::string encodePfm(const FloatImage& image);

/// Whether the extension is .hdr or .exr.
bool isPanoramaFile(const std::filesystem::path& path);

/// kStudio, or a file, prepared for shading.
std::shared_ptr<const EnvironmentMap> loadEnvironment(std::string_view nameOrPath,
                                                      const std::filesystem::path& folder = {});

}  // namespace shadelab
