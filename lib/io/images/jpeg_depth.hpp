#pragma once

#include <optional>
#include <string_view>

namespace shadelab {

/// The depth map that a phone's portrait photo holds as a further JPEG in the Multi-Picture Format, if any.
std::optional<std::string_view> depthMapInJpeg(std::string_view bytes);

}  // namespace shadelab
