#include "hosts/glslviewer/cascades.hpp"

#include <bit>

#include "core/embedded.hpp"

namespace shadelab::glslviewer {
namespace {

// Level n is slot n on the way down, and slot depth + n on the way up.
std::vector<PassStep> pyramidSteps(Size size) {
    constexpr int kDeepest = 12;
    const int halvings =
        static_cast<int>(std::bit_width(static_cast<unsigned>(std::min(size.width, size.height)))) - 1;
    const auto depth = static_cast<std::size_t>(std::clamp(halvings - 1, 1, kDeepest));
    const auto stepAt = [&](std::size_t slot, std::size_t level, std::size_t shown, bool isUp) {
        return PassStep{.slot = slot,
                        .scale = std::ldexp(1.0, -static_cast<int>(level)),
                        .uniforms = {{"u_pyramidDepth", static_cast<float>(shown)},
                                     {"u_pyramidTotalDepth", static_cast<float>(depth)},
                                     {"u_pyramidUpscaling", isUp ? 1.0F : 0.0F}},
                        .filter = Channel::Filter::Nearest};
    };
    std::vector<PassStep> steps;
    for (std::size_t level = 1; level <= depth; ++level) {
        PassStep& step = steps.emplace_back(stepAt(level, level, level - 1, false));
        if (level > 1) {
            step.reads["u_pyramidTex0"] = level - 1;
        }
    }
    for (std::size_t level = depth; level-- > 0;) {
        const std::size_t coarser = steps.back().slot;
        PassStep& step = steps.emplace_back(stepAt(level == 0 ? 0 : depth + level, level, level, true));
        step.reads["u_pyramidTex1"] = coarser;
        if (level > 0) {
            step.reads["u_pyramidTex0"] = level;
        }
    }
    return steps;
}

// Two buffers take turns, so that the last step draws the pass's own.
std::vector<PassStep> floodSteps(Size size) {
    const auto count = static_cast<std::size_t>(
                           std::bit_width(static_cast<unsigned>(std::max(size.width, size.height) - 1))) +
                       1;
    std::vector<PassStep> steps;
    for (std::size_t index = 0; index < count; ++index) {
        const std::size_t slot = (count - 1 - index) % 2;
        PassStep& step =
            steps.emplace_back(PassStep{.slot = slot,
                                        .uniforms = {{"u_floodIndex", static_cast<float>(index)},
                                                     {"u_floodTotal", static_cast<float>(count)}}});
        if (index > 0) {
            step.reads["u_floodSrc"] = 1 - slot;
        }
    }
    return steps;
}

}  // namespace

Cascade pyramid() {
    return {"PYRAMID_ALGORITHM",
            {"the built-in pyramid", std::string(embeddedFile("lib/hosts/glslviewer/pyramid.glsl").value())},
            {"u_pyramidTex0", "u_pyramidTex1"},
            Wrap::Clamp,
            pyramidSteps};
}

Cascade flood() {
    return {"FLOOD_ALGORITHM",
            {"the built-in flood", std::string(embeddedFile("lib/hosts/glslviewer/flood.glsl").value())},
            {"u_floodSrc"},
            Wrap::Repeat,
            floodSteps};
}

}  // namespace shadelab::glslviewer
