#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/image.hpp"
#include "scene/height_map.hpp"

namespace shadelab {

/// PNG, JPEG, BMP or TGA.
Image readImage(const std::filesystem::path& path);
/// `name` is for error messages.
Image decodeImage(std::string_view bytes, const std::string& name);
/// Keeps all sixteen bits of a file that has them.
HeightMap decodeHeightMap(std::string_view bytes, const std::string& name);

/// Eight-bit RGB, with alpha only on request.
std::string encodePng(const Image& image, bool withAlpha = false);
void writePng(const std::filesystem::path& path, const Image& image);

}  // namespace shadelab
