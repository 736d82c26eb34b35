#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

#include "core/image.hpp"

// What a pass draws into, described without a device or an output size.
namespace shadelab {

enum class TargetFormat { Rgba8, Srgb8Alpha8, Rgb10A2, R8, Rgba16f, Rgba32f, R32f };

constexpr int bytesPerTexel(TargetFormat format) {
    return format == TargetFormat::R8        ? 1
           : format == TargetFormat::Rgba16f ? 8
           : format == TargetFormat::Rgba32f ? 16
                                             : 4;
}

/// A length along one axis: round((source - trim) * scale) * multiple + padding, and at least 1.
struct AxisRule {
    enum class Source { Output, Input, Absolute };  ///< An absolute source is 1, so `scale` is the length.
    /// PowerOfTwo rounds down to a whole number, and then up to a power of two.
    enum class Rounding { Up, Nearest, Down, PowerOfTwo };

    Source source = Source::Output;
    std::size_t input = 0;  ///< Its place in a list that the rule's holder names.
    double scale = 1;
    Rounding rounding = Rounding::Up;
    int trim = 0;
    int multiple = 1;
    int padding = 0;
    bool addsSource = false;  ///< The source's length is added too, for two images side by side.

    /// `axis` is &Size::width or &Size::height.
    [[nodiscard]] int lengthFor(int Size::*axis, Size output, std::span<const Size> inputs) const {
        constexpr double kSlack = 1e-6;  // 30 * 0.1 is a little over 3.
        const int from =
            source == Source::Absolute ? 1 : (source == Source::Input ? inputs[input] : output).*axis;
        const double exact = (from - trim) * scale;
        const double whole = std::floor(exact + kSlack);
        const double rounded = rounding == Rounding::Up        ? std::ceil(exact - kSlack)
                               : rounding == Rounding::Nearest ? std::round(exact)
                               : rounding == Rounding::Down
                                   ? whole
                                   : std::bit_ceil(static_cast<unsigned>(std::clamp(whole, 1.0, 1e9)));
        return static_cast<int>(std::clamp(rounded * multiple + padding + (addsSource ? from : 0), 1.0, 1e9));
    }
    bool operator==(const AxisRule&) const = default;
};

/// By default, the size of the output.
struct SizeRule {
    AxisRule width;
    AxisRule height;

    static SizeRule onBothAxes(const AxisRule& rule) { return {rule, rule}; }
    static SizeRule ofOutput(double scale) { return onBothAxes({.scale = scale}); }
    static SizeRule ofInput(std::size_t input, double scale = 1) {
        return onBothAxes({AxisRule::Source::Input, input, scale});
    }
    static SizeRule absolute(Size size) {
        return {{AxisRule::Source::Absolute, 0, static_cast<double>(size.width)},
                {AxisRule::Source::Absolute, 0, static_cast<double>(size.height)}};
    }

    [[nodiscard]] Size sizeFor(Size output, std::span<const Size> inputs = {}) const {
        return {width.lengthFor(&Size::width, output, inputs),
                height.lengthFor(&Size::height, output, inputs)};
    }
    bool operator==(const SizeRule&) const = default;
};

}  // namespace shadelab
