#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/image.hpp"
#include "core/limits.hpp"
#include "scene/height_map.hpp"

namespace shadelab {

/// Throws InputError if a header's size is over the limits, or more than the file's bytes can hold at its
/// format's best compression.
void checkImageSize(Size size, std::size_t pixelsPerByte, std::size_t bytes, const std::string& name,
                    std::size_t mostPixels = limits::kImagePixels);

/// PNG, JPEG, WebP, BMP, TGA, the first frame of a GIF, or a PSD's composite.
Image readImage(const std::filesystem::path& path);
/// `name` is for error messages.
Image decodeImage(std::string_view bytes, const std::string& name);
/// Keeps all sixteen bits of a file that has them.
HeightMap decodeHeightMap(std::string_view bytes, const std::string& name);

/// Eight-bit RGB, with alpha only on request.
std::string encodePng(const Image& image, bool withAlpha = false);
void writePng(const std::filesystem::path& path, const Image& image);

}  // namespace shadelab
