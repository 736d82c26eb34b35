#include "render/checks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

void refuseFor(const std::optional<std::string>& reason, const Technique& technique) {
    if (reason) {
        throw InputError(fmt::format("technique \"{}\": {}", toString(technique), *reason));
    }
}

}  // namespace

void checkDrawable(const Technique& technique, RendererKind renderer) {
    refuseFor(whyRefused(technique, renderer), technique);
}

void checkDrawable(const Technique& technique, const Frame& frame) {
    refuseFor(whyRefused(technique, frame.shader), technique);
}

RenderSettings fitted(RenderSettings settings, int maxSamples, int maxSide) {
    const auto [least, most] = std::minmax(settings.size.width, settings.size.height);
    if (least < 1 || most > maxSide) {
        throw InputError(fmt::format("size {} is outside this device's limit of 1 to {} pixels a side",
                                     toString(settings.size), maxSide));
    }
    if (settings.msaa > maxSamples) {
        warn(fmt::format("{}x MSAA is more than this device has; using its maximum, {}x", settings.msaa,
                         maxSamples));
    }
    settings.msaa = std::clamp(settings.msaa, 1, maxSamples);
    return settings;
}

}  // namespace shadelab
