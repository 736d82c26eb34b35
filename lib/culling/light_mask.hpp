#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "core/limits.hpp"

namespace shadelab {

/// A set of a frame's lights. Light i is bit i % 32 of word i / 32.
struct LightMask {
    std::array<std::uint32_t, limits::kLights / 32> words{};

    void set(std::size_t light) { words[light / 32] |= 1U << (light % 32); }
    void reset(std::size_t light) { words[light / 32] &= ~(1U << (light % 32)); }
    [[nodiscard]] bool has(std::size_t light) const {
        return ((words[light / 32] >> (light % 32)) & 1U) != 0;
    }

    [[nodiscard]] int count() const {
        int total = 0;
        for (const std::uint32_t word : words) {
            total += std::popcount(word);
        }
        return total;
    }

    /// Calls visit(light) in rising order.
    template <typename Visit>
    void forEach(const Visit& visit) const {
        for (std::size_t word = 0; word < words.size(); ++word) {
            for (std::uint32_t bits = words[word]; bits != 0; bits &= bits - 1) {
                visit(word * 32 + std::countr_zero(bits));
            }
        }
    }

    LightMask& operator|=(const LightMask& other) {
        for (std::size_t word = 0; word < words.size(); ++word) {
            words[word] |= other.words[word];
        }
        return *this;
    }
    LightMask& operator&=(const LightMask& other) {
        for (std::size_t word = 0; word < words.size(); ++word) {
            words[word] &= other.words[word];
        }
        return *this;
    }
    bool operator==(const LightMask&) const = default;
};

}  // namespace shadelab
