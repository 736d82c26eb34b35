#pragma once

#include <array>
#include <string_view>

// What the writer and the reader of shader.js agree on, with the names of the frame.json in it. Each list of
// names is in the order of its enum.
namespace shadelab::web_module {

/// The module's data is a JSON object from the brace of the last kDataStart to that of the next kDataEnd.
constexpr std::string_view kDataStart = "\nconst data = {";
constexpr std::string_view kDataEnd = "\n}";

inline constexpr std::array kFormats = {"RGBA8",   "SRGB8_ALPHA8", "RGB10_A2", "R8",
                                        "RGBA16F", "RGBA32F",      "R32F"};
inline constexpr std::array kChannelKinds = {"2d", "cube", "3d"};
inline constexpr std::array kFilters = {"nearest", "linear", "mipmap"};
inline constexpr std::array kWraps = {"repeat", "clamp", "mirror"};
inline constexpr std::array kLengthSources = {"output", "target", "one"};
inline constexpr std::array kRoundings = {"up", "nearest", "down", "power-of-two"};

template <typename Enum, std::size_t Count>
const char* nameIn(const std::array<const char*, Count>& names, Enum value) {
    return names.at(static_cast<std::size_t>(value));
}

}  // namespace shadelab::web_module
