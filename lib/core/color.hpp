#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace shadelab {

/// How linear light becomes pixel values.
enum class Encoding { Srgb, Linear };

inline float srgbFromLinear(float linear) {
    return linear <= 0.0031308F ? 12.92F * linear : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

inline float linearFromSrgb(float encoded) {
    return encoded <= 0.04045F ? encoded / 12.92F : std::pow((encoded + 0.055F) / 1.055F, 2.4F);
}

/// The linear light of each eight-bit sRGB level.
inline const std::array<float, 256>& linearLevels() {
    static const std::array<float, 256> levels = [] {
        std::array<float, 256> table{};
        for (std::size_t level = 0; level < table.size(); ++level) {
            table[level] = linearFromSrgb(static_cast<float>(level) / 255);
        }
        return table;
    }();
    return levels;
}

/// The nearest of 256 levels to a value in [0, 1]; values outside are clamped.
inline std::uint8_t toByte(float unit) {
    return static_cast<std::uint8_t>(std::lround(std::clamp(unit, 0.0F, 1.0F) * 255));
}

}  // namespace shadelab
