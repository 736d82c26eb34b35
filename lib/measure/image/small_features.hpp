#pragma once

#include "measure/image/image_metrics.hpp"

namespace shadelab {

/// The points and thin lines of an image that stand out from a calm ground: stars, sparks, digits, wires.
/// A mean over a patch hardly changes when one is lost, but anyone sees it.
class SmallFeatures {
public:
    explicit SmallFeatures(const Image& reference);

    /// Sets `lostFeatures` and `worstFeature` for an image of the same size.
    void findLoss(const Image& test, ImageError& error) const;

private:
    struct Pixel {
        int x = 0;
        int y = 0;
        std::uint8_t Rgba8::*channel = nullptr;  ///< The one in which it stands out most.
        int ground = 0;
        int contrast = 0;  ///< Negative for a dark feature.
    };

    std::vector<Pixel> pixels_;
    double detail_ = 0;  ///< The contrast of all fine detail, on any ground.
};

}  // namespace shadelab
