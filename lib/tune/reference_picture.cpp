#include "tune/reference_picture.hpp"

#include <cmath>

namespace shadelab {
namespace {

Image alphaAsGrey(Image image) {
    for (Rgba8& pixel : image.pixels) {
        pixel = {pixel.a, pixel.a, pixel.a};
    }
    return image;
}

constexpr float kStopsInRange = 6;
constexpr float kLargestHalfFloat = 65504;

/// The values from `low` to six stops above it, on a logarithmic scale. It starts at a dark grey, since FLIP
/// sees little near black.
Image rangeAsImage(std::span<const glm::vec4> colors, Size size, float low) {
    const auto level = [low](float value) {
        return toByte(0.25F + 0.75F * (value > low ? std::log2(value / low) : 0) / kStopsInRange);
    };
    Image image(size);
    std::ranges::transform(colors, image.pixels.begin(), [&](const glm::vec4& color) {
        return Rgba8{level(color.r), level(color.g), level(color.b)};
    });
    return image;
}

ImageError withPatchOfSide(ImageComparison comparison, int side) {
    if (side != kFlipPatchSide) {
        findWorstPatch(comparison.flip, side, comparison.error);
    }
    return comparison.error;
}

ImageError compareLayers(const Image& reference, const Image& test, int patchSide) {
    if (reference == test) {
        return {};
    }
    ImageError error = withPatchOfSide(compareImages(reference, test), patchSide);
    SmallFeatures(reference).findLoss(test, error);
    return error;
}

}  // namespace

ReferencePicture::ReferencePicture(Recording drawn, JudgedOutputs outputs, bool hasMeshes)
    : outputs_(outputs),
      hasMeshes_(hasMeshes),
      colors_(imageOf(drawn)),
      features_(image()),
      alpha_(outputs.alpha ? alphaAsGrey(std::move(drawn.picture)) : Image()),
      floats_(std::move(drawn.colors)) {}

Image ReferencePicture::imageOf(const Recording& test) const {
    return hasMeshes_ ? test.picture : madeOpaque(test.picture);
}

ImageError ReferencePicture::compare(const Recording& test, int patchSide) const {
    ImageError error = withPatchOfSide(colors_.compare(imageOf(test)), patchSide);
    features_.findLoss(test.picture, error);
    if (outputs_.alpha) {
        keepWorst(compareLayers(alpha_, alphaAsGrey(test.picture), patchSide), error);
    }
    if (outputs_.hdr) {
        keepWorst(compareAboveOne(test, patchSide), error);
    }
    return error;
}

ImageError ReferencePicture::compareAboveOne(const Recording& test, int patchSide) const {
    ImageError worst;
    for (int range = 0;; ++range) {
        const float low = std::exp2(kStopsInRange * static_cast<float>(range));
        const auto isAbove = [&](const glm::vec4& color) {
            return std::max({color.r, color.g, color.b}) > low;
        };
        if (low > kLargestHalfFloat ||
            (std::ranges::none_of(floats_, isAbove) && std::ranges::none_of(test.colors, isAbove))) {
            return worst;
        }
        const Size size = image().size;
        keepWorst(
            compareLayers(rangeAsImage(floats_, size, low), rangeAsImage(test.colors, size, low), patchSide),
            worst);
    }
}

void keepWorst(const ImageError& error, ImageError& worst) {
    const ImageError before = worst;
    worst = error.flipCovered > before.flipCovered ? error : before;
    const ImageError& inPatch = error.flipPatch > before.flipPatch ? error : before;
    worst.flipPatch = inPatch.flipPatch;
    worst.worstPatch = inPatch.worstPatch;
    const ImageError& inFeatures = error.lostFeatures > before.lostFeatures ? error : before;
    worst.lostFeatures = inFeatures.lostFeatures;
    worst.worstFeature = inFeatures.worstFeature;
}

}  // namespace shadelab
