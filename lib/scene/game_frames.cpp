#include "scene/game_frames.hpp"

#include <fmt/core.h>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "core/size_text.hpp"
#include "scene/patterns.hpp"

namespace shadelab {
namespace {

/// One pixel of a frame, counted from the top left.
struct GamePixel {
    int x = 0;
    int y = 0;
    Size size;
    int version = 0;

    [[nodiscard]] glm::vec2 share() const {
        return (glm::vec2(x, y) + 0.5F) / glm::vec2(size.width, size.height);
    }
    [[nodiscard]] float random(int first, int second, int use) const {
        return cellRandom(first + 1000 * second, 0, 97 * (use + 16 * version));
    }
    /// From a palette of four levels for each primary.
    [[nodiscard]] glm::vec3 paletteColor(int first, int second) const {
        return glm::min(glm::floor(4.0F * glm::vec3(random(first, second, 1), random(first, second, 2),
                                                    random(first, second, 3))),
                        3.0F) /
               3.0F;
    }
};

// Symmetric figures with a black outline, one in some of the cells of 24 pixels.
std::optional<glm::vec3> spriteAt(const GamePixel& at) {
    const int cell = at.x / 24 + 40 * (at.y / 24);
    const glm::vec2 inCell = glm::vec2(at.x % 24, at.y % 24) - 11.5F;
    const float radius = glm::length(inCell);
    if (at.random(cell, 0, 4) > 0.16F || radius > 9) {
        return std::nullopt;
    }
    const auto part =
        static_cast<int>(3 * at.random(cell + static_cast<int>(std::abs(inCell.x)) / 2, at.y % 24 / 2, 5));
    return radius > 7.8F ? glm::vec3(0) : at.paletteColor(cell, part);
}

glm::vec3 flatScene(const GamePixel& at) {
    const glm::vec2 share = at.share();
    const bool isPlatform = at.y / 16 % 4 == 2 && at.random(at.x / 32, at.y / 16, 6) < 0.3F;
    if (share.y > 0.8F || isPlatform) {
        const int along = (at.x + at.y / 8 % 2 * 8) % 16;
        return along == 0 || at.y % 8 == 7 ? glm::vec3(0.1F, 0.05F, 0)
               : at.y % 8 == 0             ? glm::vec3(1, 0.75F, 0.6F)
                                           : glm::vec3(0.78F, 0.3F, 0.05F);
    }
    const float hill = share.y - 0.62F - 0.1F * std::sin(18.85F * share.x + static_cast<float>(at.version));
    const bool isCloud =
        share.y < 0.35F &&
        tilingNoise(share * glm::vec2(1, 2) + 0.37F * static_cast<float>(at.version), 6) > 0.2F;
    return spriteAt(at).value_or(hill > 0.008F ? glm::vec3(0, 0.66F, 0)
                                 : hill > 0    ? glm::vec3(0, 0.25F, 0)
                                 : isCloud     ? glm::vec3(1)
                                               : glm::vec3(0.36F, 0.58F, 0.99F));
}

// Bayer's pattern, with bands of the chequers and columns that consoles use for translucency.
glm::vec3 ditheredScene(const GamePixel& at) {
    constexpr std::array kBayer = {0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
    const int band = static_cast<int>(6 * at.share().x);
    if (at.share().y > 0.6F) {
        return at.paletteColor(band, (band % 2 == 0 ? at.x : at.x + at.y) % 2);
    }
    const glm::vec3 smooth =
        0.5F + 0.5F * glm::sin(glm::vec3(5, 3, 7) * at.share().x + glm::vec3(4, 9, -6) * at.share().y +
                               static_cast<float>(at.version));
    return glm::floor(3.0F * smooth + static_cast<float>(kBayer.at(at.y % 4 * 4 + at.x % 4)) / 16) / 3.0F;
}

// Each letter is some of the strokes of a grid of 5x7 pixels.
glm::vec3 textScene(const GamePixel& at) {
    const int x = at.x % 6;
    const int y = at.y % 10;
    const auto letter = static_cast<int>(32 * at.random(at.x / 6, at.y / 10, 7));
    const auto has = [&](int stroke) { return at.random(letter, stroke, 8) < 0.5F; };
    const bool isInk =
        letter > 5 && x < 5 && y < 7 &&
        ((y % 3 == 0 && has(y)) || (x % 4 == 0 && has(10 + x + y / 4)) || (x + 1 == y && has(20) && has(21)));
    const int panel = static_cast<int>(3 * at.share().y);
    return panel == 0   ? (isInk ? glm::vec3(1) : glm::vec3(0, 0, 0.55F))
           : panel == 1 ? glm::vec3(isInk ? 0.06F : 0.97F)
                        : (isInk ? glm::max(at.paletteColor(at.y / 10, 0), 0.2F) : glm::vec3(0));
}

// Ramps of each primary and of grey, and below them a sky in five bits.
glm::vec3 gradientScene(const GamePixel& at) {
    const glm::vec2 share = at.version % 2 == 0 ? at.share() : 1.0F - at.share();
    const int band = static_cast<int>(14 * share.y) + 1;
    if (band < 8) {
        return share.x * glm::vec3(band & 1, (band >> 1) & 1, (band >> 2) & 1);
    }
    const float glow = std::exp(-9 * glm::length(share - glm::vec2(0.6F, 0.9F)));
    return glm::round(
               31.0F *
               (glm::mix(glm::vec3(0.1F, 0.1F, 0.5F), glm::vec3(1, 0.5F, 0.2F), 2 * share.y - 1) + glow)) /
           31.0F;
}

// A dim room by one torch, under stars of one pixel.
glm::vec3 darkScene(const GamePixel& at) {
    if (at.share().y < 0.35F) {
        return glm::vec3(at.random(at.x, at.y, 9) < 0.004F ? 1 : 0);
    }
    const float distance = glm::length(at.share() - glm::vec2(0.3F + 0.4F * at.random(0, 0, 10), 0.6F));
    return distance < 0.015F
               ? glm::vec3(1, 0.9F, 0.4F)
               : flatScene(at) * glm::vec3(1, 0.8F, 0.6F) * (0.05F + 0.3F * std::exp(-9 * distance));
}

// An unfiltered floor in perspective, with fog and a lit ball.
glm::vec3 solidScene(const GamePixel& at) {
    const glm::vec2 view = (at.share() - glm::vec2(0.5F, 0.4F)) * glm::vec2(4.0F / 3, 1);
    const glm::vec2 onBall = (view - glm::vec2(at.version % 2 == 0 ? 0.15F : -0.2F, 0.12F)) / 0.22F;
    if (const float depth = 1 - glm::dot(onBall, onBall); depth > 0) {
        const float lit =
            std::max(glm::dot(glm::vec3(onBall, std::sqrt(depth)), glm::vec3(-0.48F, -0.6F, 0.64F)), 0.0F);
        return glm::vec3(0.85F, 0.15F, 0.2F) * (0.15F + 0.85F * lit) + std::pow(lit, 40.0F);
    }
    const glm::vec3 fog(0.6F, 0.7F, 0.8F);
    if (view.y < 0.01F) {
        return fog + glm::vec3(1, 0.7F, 0.1F) * view.y;
    }
    const glm::ivec2 texel(glm::vec2(view.x + 0.3F, 1 - 0.3F * view.x) * 12.0F / view.y + 2048.0F);
    const glm::vec3 ground =
        (texel.x / 8 + texel.y / 8) % 2 == 0 ? glm::vec3(0.35F, 0.6F, 0.2F) : glm::vec3(0.7F, 0.6F, 0.45F);
    return glm::mix(fog, ground * (0.7F + 0.4F * at.random(texel.x % 32, texel.y % 32, 11)),
                    std::min(5 * view.y, 1.0F));
}

glm::vec3 scrollingScene(const GamePixel& at) {
    return flatScene({at.x, at.y, at.size, at.version + 7});
}

struct GameKind {
    std::string_view name;
    glm::vec3 (*color)(const GamePixel& at);
    int scroll = 0;
};

constexpr GameKind kGameKinds[] = {
    {"flat", flatScene}, {"text", textScene}, {"dither", ditheredScene},    {"gradient", gradientScene},
    {"dark", darkScene}, {"3d", solidScene},  {"scroll", scrollingScene, 2}};

Channel gameFrameOfKind(const GameKind& kind, Size size, int version) {
    Image image(size);
    for (int y = 0; y < size.height; ++y) {
        for (int x = 0; x < size.width; ++x) {
            const glm::vec3 color = kind.color({x, y, size, version});
            image.at(x, y) = {toByte(color.r), toByte(color.g), toByte(color.b)};
        }
    }
    return {.image = std::make_shared<const Image>(std::move(image)),
            .source = fmt::format("builtin:game-{}{}", kind.name,
                                  version == 0 ? "" : fmt::format("-{}", version + 1)),
            .scroll = kind.scroll};
}

}  // namespace

std::vector<Channel> builtInGameFrames(Size size, int version) {
    std::vector<Channel> frames;
    for (const GameKind& kind : kGameKinds) {
        frames.push_back(gameFrameOfKind(kind, size, version));
    }
    return frames;
}

const Channel& defaultGameFrame() {
    static const Channel frame = gameFrameOfKind(kGameKinds[0], kGameFrameSize, 0);
    return frame;
}

const Channel& gameFrameOf(const ShaderNode& node) {
    const auto given = node.channels.find(kGameChannel);
    return given != node.channels.end() && given->second.image ? given->second : defaultGameFrame();
}

std::string gameFrameKeyOf(const ShaderNode& node) {
    return showsGame(node) ? toString(gameFrameOf(node).image->size) + gameFrameOf(node).source : "";
}

std::vector<Channel> allGameFramesOf(const ShaderNode& node) {
    if (!node.channels.contains(kGameChannel)) {
        return builtInGameFrames();
    }
    std::vector<Channel> frames = {gameFrameOf(node)};
    frames.insert(frames.end(), node.furtherGameFrames.begin(), node.furtherGameFrames.end());
    return frames;
}

Size cropGameFrame(ShaderNode& node, Size screen, double share) {
    constexpr int kShortestSide = 16;
    Channel frame = gameFrameOf(node);
    const Size whole = frame.image->size;
    const auto kept = [&](int side) {
        return std::min(std::max(static_cast<int>(std::lround(share * side)), kShortestSide), side);
    };
    Image crop({kept(whole.width), kept(whole.height)});
    const Size part = crop.size;
    for (int y = 0; y < part.height; ++y) {
        std::copy_n(&frame.image->at((whole.width - part.width) / 2, y + (whole.height - part.height) / 2),
                    part.width, &crop.at(0, y));
    }
    frame.image = std::make_shared<const Image>(std::move(crop));
    frame.floats = nullptr;
    node.channels[kGameChannel] = std::move(frame);
    return {std::max(screen.width * part.width / whole.width, 1),
            std::max(screen.height * part.height / whole.height, 1)};
}

}  // namespace shadelab
