#pragma once

#include <string>
#include <string_view>

#include "core/image.hpp"

namespace shadelab {

inline bool isWebp(std::string_view bytes) {
    return bytes.size() >= 12 && bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP";
}

/// Throws InputError, also in a build without libwebp.
Image decodeWebp(std::string_view bytes, const std::string& name);

}  // namespace shadelab
