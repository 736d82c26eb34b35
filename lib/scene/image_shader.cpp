#include "scene/image_shader.hpp"

namespace shadelab {

int shaderFrameNumber(double seconds) {
    return static_cast<int>(std::lround(std::clamp(seconds * kShaderFramesPerSecond, 0.0, 2e9)));
}

bool hasFeedback(const ImageShader& shader) {
    for (std::size_t tab = 0; tab < shader.tabs.size(); ++tab) {
        for (const std::optional<Channel>& channel : shader.tabs[tab].channels) {
            if (channel && channel->kind == Channel::Kind::Buffer && channel->tab >= tab) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace shadelab
