#pragma once

#include "measure/image/small_features.hpp"
#include "tune/situation.hpp"

namespace shadelab {

/// The patch of a smaller picture is smaller too, but a square of fewer pixels would be mostly noise.
constexpr int kLeastPatchSide = 10;

/// What is compared, besides colours from 0 to 1.
struct JudgedOutputs {
    bool alpha = false;
    bool hdr = false;  ///< Only a recording has values above 1.
};

/// What the reference drew in one view, ready for many comparisons.
class ReferencePicture {
public:
    /// Without meshes, alpha never stands for coverage.
    ReferencePicture(Recording drawn, JudgedOutputs outputs, bool hasMeshes);

    /// The colours.
    [[nodiscard]] const Image& image() const { return colors_.image(); }
    [[nodiscard]] Image imageOf(const Recording& test) const;

    /// The worst of the colours, of alpha as grey, and of each range of values above 1.
    [[nodiscard]] ImageError compare(const Recording& test, int patchSide = kFlipPatchSide) const;
    /// FLIP of the colours alone.
    [[nodiscard]] ImageError compareColors(const Image& test) const { return colors_.compare(test).error; }
    /// For just those ranges, whether or not they are judged.
    [[nodiscard]] ImageError compareAboveOne(const Recording& test, int patchSide) const;

private:
    JudgedOutputs outputs_;
    bool hasMeshes_;
    PreparedReference colors_;
    SmallFeatures features_;
    Image alpha_;
    std::vector<glm::vec4> floats_;
};

/// Takes each of the mean, the patch and the lost features from the error that has the larger.
void keepWorst(const ImageError& error, ImageError& worst);

}  // namespace shadelab
