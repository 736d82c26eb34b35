#pragma once

namespace shadelab {

/// The forms of glsl/formula/ggx-terms.glsl.
struct GgxTerms {
    enum class Distribution { Exact, Blinn, Poly8 };
    enum class Visibility { Correlated, Approximate, Kelemen };
    enum class Fresnel { Schlick, Gaussian, None };

    Distribution distribution = Distribution::Exact;
    Visibility visibility = Visibility::Correlated;
    Fresnel fresnel = Fresnel::Schlick;
};

}  // namespace shadelab
