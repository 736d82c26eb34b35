// Placeholders for the media that a host supplies, each of the same shape as what it replaces.
#include "scene/channel_patterns.hpp"

#include <fmt/core.h>

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "scene/game_frames.hpp"
#include "scene/patterns.hpp"

namespace shadelab {
namespace {

constexpr int kSkySide = 128;
constexpr int kVolumeSide = 32;

float whiteNoise(int x, int y, int layer) {
    constexpr int kSide = 256;
    return cellRandom(x % kSide + 2 * kSide * (y % kSide), 0, 97 * layer);
}

// Shaders get two slices of 3D noise from one look-up, since red is green moved by (37, 17).
glm::vec4 noiseTexel(int x, int y) {
    return {whiteNoise(x + 37, y + 17, 0), whiteNoise(x, y, 0), whiteNoise(x + 37, y + 17, 1),
            whiteNoise(x, y, 1)};
}

glm::vec4 volumeTexel(int x, int y) {
    const auto at = [&](int layer) { return cellRandom(x + kVolumeSide * y, 0, 97 * layer); };
    return {at(0), at(1), at(2), at(3)};
}

float fractalNoise(glm::vec2 uv, int firstCells) {
    float sum = 0;
    float weight = 0.5F;
    for (int cells = firstCells; cells <= 128; cells *= 2) {
        sum += weight * tilingNoise(uv, cells);
        weight *= 0.7F;
    }
    return sum;
}

glm::vec4 stoneTexel(int x, int y) {
    const glm::vec2 uv = (glm::vec2(x, y) + 0.5F) / 256.0F;
    const glm::vec3 tint =
        glm::mix(glm::vec3(0.58F, 0.44F, 0.32F), glm::vec3(0.46F, 0.50F, 0.48F), 0.5F + tilingNoise(uv, 3));
    return {tint * (1 + 1.6F * fractalNoise(uv, 4)), 1};
}

glm::vec4 skyTexel(int x, int y) {
    const float s = 2 * (static_cast<float>(x) + 0.5F) / kSkySide - 1;
    const float t = 2 * (static_cast<float>(y % kSkySide) + 0.5F) / kSkySide - 1;
    const std::array<glm::vec3, 6> faces = {
        {{1, -t, -s}, {-1, -t, s}, {s, 1, t}, {s, -1, -t}, {s, -t, 1}, {-s, -t, -1}}};
    const glm::vec3 way = glm::normalize(faces.at(y / kSkySide));
    const float cloud = fractalNoise(glm::vec2(way.x, way.z) / (2.2F + 6 * std::abs(way.y)) + 0.5F, 4);
    const glm::vec3 blue = glm::mix(glm::vec3(0.85F, 0.88F, 0.9F), glm::vec3(0.25F, 0.45F, 0.8F),
                                    std::sqrt(std::max(way.y, 0.0F)));
    const float sun = std::pow(std::max(glm::dot(way, glm::vec3(0.48F, 0.6F, -0.64F)), 0.0F), 200.0F);
    const glm::vec3 sky = glm::mix(blue, glm::vec3(0.95F), glm::smoothstep(0.0F, 0.25F, cloud)) + sun;
    const glm::vec3 ground = glm::vec3(0.34F, 0.3F, 0.24F) * (1 + 1.5F * cloud);
    return {glm::mix(ground, sky, glm::smoothstep(-0.04F, 0.02F, way.y)), 1};
}

// The spectrum is at v = 0, and the wave above it.
glm::vec4 musicTexel(int x, int y) {
    const float place = (static_cast<float>(x) + 0.5F) / 512;
    const float grain = tilingNoise({place, 0}, 64);
    return {y == 0 ? 0.5F + 0.2F * std::sin(38 * place) + 0.15F * grain
                   : 0.85F - 0.7F * std::sqrt(place) + 0.2F * grain,
            0, 0, 1};
}

glm::vec4 blackTexel(int /*x*/, int /*y*/) {
    return {0, 0, 0, 1};
}

struct ChannelPattern {
    std::string_view name;
    Channel::Kind kind;
    Size size;
    glm::vec4 (*texel)(int x, int y);
};

constexpr std::array<ChannelPattern, 7> kChannelPatterns{{
    {"noise", Channel::Kind::Image, {256, 256}, noiseTexel},
    {"stone", Channel::Kind::Image, {256, 256}, stoneTexel},
    {"sky", Channel::Kind::Cube, {kSkySide, 6 * kSkySide}, skyTexel},
    {"volume", Channel::Kind::Volume, {kVolumeSide, kVolumeSide* kVolumeSide}, volumeTexel},
    {"music", Channel::Kind::Image, {512, 2}, musicTexel},
    {"keyboard", Channel::Kind::Image, {256, 3}, blackTexel},
    {"black", Channel::Kind::Image, {1, 1}, blackTexel},
}};

Image imageOf(const ChannelPattern& pattern) {
    Image image(pattern.size);
    for (int y = 0; y < pattern.size.height; ++y) {
        for (int x = 0; x < pattern.size.width; ++x) {
            const glm::vec4 texel = pattern.texel(x, y);
            image.at(x, y) = {toByte(texel.r), toByte(texel.g), toByte(texel.b), toByte(texel.a)};
        }
    }
    return image;
}

}  // namespace

Channel builtInChannel(std::string_view name) {
    Channel channel{.source = std::string(kBuiltInPrefix).append(name)};
    std::vector<std::string> names = patternNames();
    if (std::find(names.begin(), names.end(), name) != names.end()) {
        channel.image = std::make_shared<const Image>(patternColors(name));
        return channel;
    }
    for (const ChannelPattern& pattern : kChannelPatterns) {
        if (pattern.name == name) {
            channel.kind = pattern.kind;
            channel.image = std::make_shared<const Image>(imageOf(pattern));
            // The offset between the noise's colours holds for rows that are not flipped.
            channel.flips = pattern.kind == Channel::Kind::Image && name != "noise";
            return channel;
        }
    }
    for (Channel& frame : name.starts_with("game") ? builtInGameFrames() : std::vector<Channel>()) {
        if (frame.source == channel.source) {
            return std::move(frame);
        }
        names.push_back(frame.source.substr(kBuiltInPrefix.size()));
    }
    throw InputError(fmt::format("unknown built-in channel \"{}\"{}", name,
                                 suggest(name, namesOfRows(kChannelPatterns, names))));
}

Channel floatChannel(std::vector<BasicImage<glm::vec3>> levels, std::string source, Channel::Kind kind) {
    const int faces = kind == Channel::Kind::Cube ? 6 : 1;
    while (levels.back().size.width > 1 || levels.back().size.height > faces) {
        const BasicImage<glm::vec3>& finer = levels.back();
        BasicImage<glm::vec3> coarser(
            {std::max(finer.size.width / 2, 1), std::max(finer.size.height / 2, faces)});
        for (int y = 0; y < coarser.size.height; ++y) {
            for (int x = 0; x < coarser.size.width; ++x) {
                const int right = std::min(2 * x + 1, finer.size.width - 1);
                const int below = std::min(2 * y + 1, finer.size.height - 1);
                coarser.at(x, y) = 0.25F * (finer.at(2 * x, 2 * y) + finer.at(right, 2 * y) +
                                            finer.at(2 * x, below) + finer.at(right, below));
            }
        }
        levels.push_back(std::move(coarser));
    }
    Image clamped(levels.front().size);
    std::ranges::transform(levels.front().pixels, clamped.pixels.begin(), [](const glm::vec3& texel) {
        return Rgba8{toByte(texel.r), toByte(texel.g), toByte(texel.b)};
    });
    return {.kind = kind,
            .image = std::make_shared<const Image>(std::move(clamped)),
            .flips = kind == Channel::Kind::Image,
            .source = std::move(source),
            .floats = std::make_shared<const std::vector<BasicImage<glm::vec3>>>(std::move(levels))};
}

Channel placeholderChannel(std::string_view name, std::string missing) {
    Channel channel = builtInChannel(name);
    channel.placeholderFor = std::move(missing);
    return channel;
}

}  // namespace shadelab
