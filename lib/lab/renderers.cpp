#include "lab/renderers.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "cpu/cpu_renderer.hpp"
#include "gl/gl_renderer.hpp"

namespace shadelab {
namespace {

std::size_t deviceMeantBy(const std::string& wanted, const std::vector<std::string>& names) {
    // Short numbers are places in the list; "4090" is part of a name.
    const bool isNumber = wanted.size() <= 2 && parseNumber(wanted);
    std::vector<std::size_t> matches;
    std::vector<std::string> listed;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (isNumber ? wanted == std::to_string(index)
                     : lowerAscii(names[index]).find(lowerAscii(wanted)) != std::string::npos) {
            matches.push_back(index);
        }
        listed.push_back(fmt::format("{}: {}", index, names[index]));
    }
    if (matches.size() != 1) {
        throw InputError(fmt::format(
            "{} device matches \"{}\"; there {} {}", matches.empty() ? "no" : "more than one", wanted,
            listed.size() == 1 ? "is only" : "are", listed.empty() ? "none" : join(listed, "; ")));
    }
    return matches.front();
}

}  // namespace

std::unique_ptr<Renderer> createRenderer(RendererKind kind, int threads, const std::string& device) {
    const std::optional<std::size_t> index =
        device.empty() ? std::nullopt : std::optional(deviceMeantBy(device, deviceNames(kind, threads)));
    return kind == RendererKind::Cpu ? createCpuRenderer(threads) : createOffscreenGlRenderer(threads, index);
}

std::vector<std::string> deviceNames(RendererKind kind, int threads) {
    return kind == RendererKind::Cpu ? std::vector{createCpuRenderer(1)->device().name}
                                     : glDeviceNames(threads);
}

}  // namespace shadelab
