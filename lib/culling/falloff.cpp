#include "culling/falloff.hpp"

namespace shadelab {
namespace {

Falloff powerFalloff(const Technique& technique, float n) {
    const std::string_view power = technique.power;
    if (power == "exact" || power == "cosine" || power == "quadratic" || power == "cubic" ||
        power == "poly8") {
        return {.decay = n};
    }
    if (power == "schlick") {
        return {.tail = n};
    }
    if (power == "schlick-modified") {
        // Its numerator is t^p, and p is more than n / 8.
        return {.decay = std::max(n / 8 - 1, 0.0F), .tail = n};
    }
    if (power == "squaring") {
        // Rounding each product to eight bits costs less than half the exponent.
        return {.decay = std::floor(n + 0.5F) / (technique.precision == Precision::Fixed9 ? 2.0F : 1.0F)};
    }
    if (power == "table") {
        // Filtering reaches one entry ahead, and rounding to eight bits at most doubles a value.
        return {.decay = n,
                .slack = 1.0F / static_cast<float>(std::max(technique.tableEntries - 1, 1)),
                .gain = 2};
    }
    return {};
}

}  // namespace

float vectorError(const Technique& technique) {
    // Half a level in each of three components.
    constexpr float kFixed9 = 0.0034F;
    constexpr float kCube8 = 0.0068F;
    // Also covers the rounding of a cosine to half a level.
    float error = technique.precision == Precision::Fixed9 ? kFixed9 + 0.001F : 0;
    if (technique.normalize == Normalize::Cube8 || technique.normalize == Normalize::Cube16) {
        // Half the diagonal of a texel at a face's centre.
        error += 1.5F / static_cast<float>(technique.cubeFace) + kCube8;
    }
    return error;
}

Falloff highlightFalloff(const Technique& technique, const Model& model, float shininess) {
    Falloff falloff;
    if (model.lobe == Lobe::Fake) {
        falloff.cutoff = std::get<BuiltInModel>(model.kind).highlightCutoff(technique);
    } else if (model.lobe == Lobe::Mirror || model.lobe == Lobe::Half) {
        falloff = powerFalloff(technique, shininess);
    }
    // N.H has two vectors that err; 2 (N.L)(N.V) - L.V has what amounts to ten.
    const float error = vectorError(technique);
    const float product = error * (2 + error);
    falloff.slack += 4e-6F + (model.lobe == Lobe::Mirror ? product * (5 + 2 * product) : product);
    return falloff;
}

}  // namespace shadelab
