#pragma once

#include "culling/angle.hpp"
#include "technique/technique.hpp"

namespace shadelab {

/// At least exp(-x), and so at least t^n for x = n (1 - t). Within 0.005 of exp(-x).
inline float decayBound(float x) {
    // The cap keeps the result clear of denormals, which are slow.
    float value = 64 / (64 + lesser(x, 48));
    for (int squaring = 0; squaring < 6; ++squaring) {
        value *= value;
    }
    return value;
}

/// A curve over the cosine t that lies on or above a highlight, and never falls as t rises.
struct Falloff {
    float decay = 0;    ///< Of an exponential in 1 - t.
    float tail = 0;     ///< Of a hyperbola in 1 - t.
    float cutoff = -2;  ///< The highlight is zero below this.
    float slack = 0;    ///< How much too large a cosine may come out.
    float gain = 1;

    [[nodiscard]] float at(float t) const {
        const float u = lesser(greater(1 - t - slack, 0), 1);
        const float height = lesser(gain * decayBound(decay * u) / (1 + tail * u), 1);
        return t + slack < cutoff ? 0 : height;
    }
};

/// For Lobe::Mirror, Lobe::Half and Lobe::Fake. Other lobes, and unknown powers, get the constant 1.
Falloff highlightFalloff(const Technique& technique, const Model& model, float shininess);

/// How far the technique's rounding and lookups may move a unit vector.
float vectorError(const Technique& technique);

}  // namespace shadelab
