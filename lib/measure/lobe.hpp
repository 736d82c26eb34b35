#pragma once

#include <span>
#include <string>
#include <vector>

#include "render/renderer.hpp"

// Slices through a technique's reflectance, from its real shader, in the plane of the light and the viewer.
namespace shadelab {

/// What turns from -90 to 90 degrees.
enum class LobeSweep {
    Light,   ///< The viewer stays at -incidence, so a mirror's highlight is at +incidence.
    Viewer,  ///< The light stays at -incidence.
    Normal,  ///< The light and the viewer stay at -incidence and +incidence; the angle is that of N to H.
};

/// A white highlight on black.
Material highlightOnlyMaterial();

struct LobeSettings {
    LobeSweep sweep = LobeSweep::Light;
    double incidenceDegrees = 30;
    Material material = highlightOnlyMaterial();
    int samples = 1801;
};

struct LobeSample {
    double degrees = 0;
    double value = 0;  ///< The luminance of reflectance(), cosine included and not clamped.
};

struct Lobes {
    struct Curve {
        std::string technique;
        std::vector<LobeSample> samples;
    };

    LobeSettings settings;
    std::vector<Curve> curves;  ///< The first is the reference.
};

/// Throws InputError for settings out of range.
std::vector<LobeSample> sampleLobe(Renderer& renderer, const Technique& technique,
                                   const LobeSettings& settings);
Lobes sampleLobes(Renderer& renderer, std::span<const Technique> techniques, const LobeSettings& settings);

/// `lobe` less `reference`, both sampled with the same settings.
std::vector<LobeSample> lobeError(std::span<const LobeSample> reference, std::span<const LobeSample> lobe);
/// The finite sample furthest from 0; of several in a row, the middle one.
LobeSample extremeOf(std::span<const LobeSample> lobe);
/// In degrees, from the first to the last angle at which the lobe has half its peak.
double widthAtHalfPeak(std::span<const LobeSample> lobe);

/// The technique with an exact power, full precision and the corrected formulas.
Technique withExactLobe(Technique technique);
/// The options set in this technique that act outside reflectance(), so that no lobe shows them.
std::vector<std::string> optionsOutsideLobe(const Technique& technique);

}  // namespace shadelab
