#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/image.hpp"

namespace shadelab {

Image readImage(const std::filesystem::path& path);
/// `name` is for error messages.
Image decodeImage(std::string_view bytes, const std::string& name);

/// Eight-bit RGB; alpha is left out.
std::string encodePng(const Image& image);
void writePng(const std::filesystem::path& path, const Image& image);

}  // namespace shadelab
