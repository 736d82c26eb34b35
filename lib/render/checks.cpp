#include "render/checks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"

namespace shadelab {

void checkDrawable(const Technique& technique, RendererKind renderer) {
    if (const std::optional<std::string> reason = whyRefused(technique, renderer)) {
        throw InputError(fmt::format("technique \"{}\": {}", toString(technique), *reason));
    }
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
