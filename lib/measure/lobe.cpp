#include "measure/lobe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

void requireLobeSetting(std::string_view name, double value, double low, double high) {
    if (!(value >= low && value <= high)) {
        throw InputError(fmt::format("{} must be from {} to {}, not {:g}", name, low, high, value));
    }
}

void validateLobeSettings(const LobeSettings& settings) {
    requireLobeSetting("incidence", settings.incidenceDegrees, 0, 89);
    requireLobeSetting("samples", settings.samples, 2, 100'000);
    requireLobeSetting("shininess", settings.material.shininess, 0, limits::kShininess);
    requireLobeSetting("roughness", settings.material.roughness, 0, 1);
    requireLobeSetting("metallic", settings.material.metallic, 0, 1);
    requireLobeSetting("diffuse", settings.material.diffuse.x, 0, 1);
    requireLobeSetting("specular", settings.material.specular.x, 0, 1);
}

glm::vec3 directionInSlice(double degrees) {
    const double angle = degrees * std::numbers::pi / 180;
    return {static_cast<float>(std::sin(angle)), 0.0F, static_cast<float>(std::cos(angle))};
}

// The normal stays put in every sweep, so that a model's tangents do too.
Directions lobeDirections(const LobeSettings& settings, double degrees) {
    const double incidence = settings.incidenceDegrees;
    const auto between = [](double light, double viewer) {
        return Directions{{0, 0, 1}, directionInSlice(light), directionInSlice(viewer)};
    };
    if (settings.sweep == LobeSweep::Normal) {
        return between(-incidence - degrees, incidence - degrees);
    }
    return settings.sweep == LobeSweep::Light ? between(degrees, -incidence) : between(-incidence, degrees);
}

}  // namespace

Material highlightOnlyMaterial() {
    Material material;
    material.diffuse = glm::vec3(0.0F);
    material.specular = glm::vec3(1.0F);
    return material;
}

std::vector<LobeSample> sampleLobe(Renderer& renderer, const Technique& technique,
                                   const LobeSettings& settings) {
    validateLobeSettings(settings);
    std::vector<LobeSample> lobe;
    std::vector<Directions> directions;
    for (int i = 0; i < settings.samples; ++i) {
        lobe.push_back({180.0 * i / (settings.samples - 1) - 90});
        directions.push_back(lobeDirections(settings, lobe.back().degrees));
    }
    const std::vector<glm::vec3> colors = renderer.reflectance(technique, settings.material, directions);
    for (std::size_t i = 0; i < lobe.size(); ++i) {
        lobe[i].value = 0.2126 * colors[i].x + 0.7152 * colors[i].y + 0.0722 * colors[i].z;
    }
    return lobe;
}

Lobes sampleLobes(Renderer& renderer, std::span<const Technique> techniques, const LobeSettings& settings) {
    Lobes lobes{settings, {}};
    for (const Technique& technique : techniques) {
        lobes.curves.push_back({toString(technique), sampleLobe(renderer, technique, settings)});
    }
    return lobes;
}

std::vector<LobeSample> lobeError(std::span<const LobeSample> reference, std::span<const LobeSample> lobe) {
    std::vector<LobeSample> error;
    for (std::size_t i = 0; i < std::min(reference.size(), lobe.size()); ++i) {
        error.push_back({lobe[i].degrees, lobe[i].value - reference[i].value});
    }
    return error;
}

LobeSample extremeOf(std::span<const LobeSample> lobe) {
    LobeSample extreme;
    double firstDegrees = 0;
    bool onPlateau = false;
    for (const LobeSample& sample : lobe) {
        if (std::isfinite(sample.value) && std::abs(sample.value) > std::abs(extreme.value)) {
            extreme = sample;
            firstDegrees = sample.degrees;
            onPlateau = true;
        } else if (onPlateau && sample.value == extreme.value) {
            extreme.degrees = (firstDegrees + sample.degrees) / 2;
        } else {
            onPlateau = false;
        }
    }
    return extreme;
}

double widthAtHalfPeak(std::span<const LobeSample> lobe) {
    const double half = extremeOf(lobe).value / 2;
    const auto isHigh = [half](const LobeSample& sample) { return sample.value > half; };
    const auto first = std::find_if(lobe.begin(), lobe.end(), isHigh);
    return first == lobe.end() ? 0
                               : std::find_if(lobe.rbegin(), lobe.rend(), isHigh)->degrees - first->degrees;
}

Technique withExactLobe(Technique technique) {
    technique.power = "exact";
    technique.precision = Precision::Float;
    technique.formula = Formula::Corrected;
    resetUnusedOptions(technique);
    return technique;
}

std::vector<std::string> optionsOutsideLobe(const Technique& technique) {
    const Technique plain;
    std::vector<std::string> names;
    for (const char* name : {"normalize", "space", "bump", "self-shadow", "highlight", "viewer", "rate",
                             "fill", "cull", "bake", "far"}) {
        const Option* option = findOption(name);
        if (option != nullptr && option->get(technique) != option->get(plain)) {
            names.emplace_back(name);
        }
    }
    return names;
}

}  // namespace shadelab
