#include "scene/image_shader.hpp"

namespace shadelab {

int shaderFrameNumber(double seconds) {
    return static_cast<int>(std::lround(std::clamp(seconds * kShaderFramesPerSecond, 0.0, 2e9)));
}

std::vector<BufferUse> bufferUses(const ImageShader& shader) {
    std::vector<BufferUse> uses(shader.tabs.size());
    const auto forEachRead = [&](const auto& visit) {
        for (std::size_t reader = shader.tabs.size(); reader-- > 0;) {
            for (const std::optional<Channel>& channel : shader.tabs[reader].channels) {
                if (channel && channel->kind == Channel::Kind::Buffer) {
                    visit(reader, *channel, uses[channel->tab]);
                }
            }
        }
    };
    forEachRead([&](std::size_t reader, const Channel& channel, BufferUse& use) {
        // A pixel that a buffer discards keeps what an earlier frame left there.
        use.keepsPrevious |= channel.tab >= reader || shader.tabs[channel.tab].discards;
        use.carriesState = use.keepsPrevious;
        use.needsMipmaps |= channel.filter == Channel::Filter::Mipmap;
    });
    forEachRead([&](std::size_t reader, const Channel& /*channel*/, BufferUse& use) {
        use.carriesState |= uses[reader].carriesState;
    });
    return uses;
}

bool hasFeedback(const ImageShader& shader) {
    return std::ranges::any_of(bufferUses(shader), &BufferUse::keepsPrevious);
}

}  // namespace shadelab
