#include "core/size_text.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"

namespace shadelab {

Size parseSize(std::string_view text) {
    const std::string lower = lowerAscii(text);
    const std::vector<std::string_view> sides = split(lower, 'x');
    const auto side = [&](std::size_t index) {
        const std::optional<double> pixels =
            sides.size() == 2 ? parseNumber(trim(sides[index])) : std::nullopt;
        if (!pixels || *pixels != std::floor(*pixels)) {
            throw InputError(
                fmt::format("size \"{}\" is not WIDTHxHEIGHT in whole pixels, like 512x512", text));
        }
        if (*pixels < 1 || *pixels > limits::kOutputSide) {
            throw InputError(fmt::format("size \"{}\" is outside the limit of 1 to {} pixels a side", text,
                                         limits::kOutputSide));
        }
        return static_cast<int>(*pixels);
    };
    return {side(0), side(1)};
}

std::string toString(Size size) {
    return fmt::format("{}x{}", size.width, size.height);
}

}  // namespace shadelab
