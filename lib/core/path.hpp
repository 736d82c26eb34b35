#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace shadelab {

// Windows reads a narrow string in its own code page, so paths and text meet only here.
inline std::filesystem::path pathFromUtf8(std::string_view text) {
    return {std::u8string(text.begin(), text.end())};
}

inline std::string toUtf8(const std::filesystem::path& path) {
    const std::u8string text = path.generic_u8string();
    return {text.begin(), text.end()};
}

}  // namespace shadelab
