#include "estimate/sampled_texture.hpp"

#include <glm/common.hpp>

namespace shadelab {
namespace {

int wrappedTexel(int texel, int length, Wrap wrap) {
    if (wrap == Wrap::Clamp) {
        return std::clamp(texel, 0, length - 1);
    }
    const int period = wrap == Wrap::Mirror ? 2 * length : length;
    const int place = (texel % period + period) % period;
    return place < length ? place : period - 1 - place;
}

/// The coordinates on a cube's face, and the middle of that face's slice. See table 8.19 of OpenGL 4.6.
glm::vec3 onCubeFace(glm::vec3 d) {
    const glm::vec3 size = glm::abs(d);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const float sign = d[axis] < 0 ? -1 : 1;
    const glm::vec2 place = axis == 0   ? glm::vec2(-sign * d.z, -d.y)
                            : axis == 1 ? glm::vec2(d.x, sign * d.z)
                                        : glm::vec2(sign * d.x, -d.y);
    return {0.5F * place / size[axis] + 0.5F, (static_cast<float>(2 * axis) + (sign < 0 ? 1.5F : 0.5F)) / 6};
}

}  // namespace

SampledTexture::SampledTexture(const InspectedDraw& draw, const std::string& sampler, std::string_view type)
    : bound_(draw.texture(sampler, type)),
      texels_(draw.texels(sampler, type)),
      isCube_(type.find("Cube") != std::string_view::npos),
      isRectangle_(type.find("Rect") != std::string_view::npos) {}

glm::vec4 SampledTexture::fetch(glm::ivec3 texel) const {
    std::size_t index = 0;
    for (int axis = 2; axis >= 0; --axis) {
        index = index * bound_.size[axis] +
                wrappedTexel(texel[axis], bound_.size[axis], isCube_ ? Wrap::Clamp : bound_.wrap);
    }
    return texels_[index];
}

glm::vec4 SampledTexture::sample(glm::vec3 coordinates, glm::ivec2 offset) const {
    constexpr float kFarthest = 1e9F;
    glm::vec3 place = (isCube_ ? onCubeFace(coordinates) : coordinates) *
                      (isRectangle_ ? glm::vec3(1) : glm::vec3(bound_.size));
    place += glm::vec3(offset, 0);
    for (int axis = 0; axis < 3; ++axis) {
        place[axis] = std::abs(place[axis]) < kFarthest ? place[axis] : 0;
    }
    if (bound_.filter == Channel::Filter::Nearest) {
        return fetch(glm::floor(place));
    }
    const bool isVolume = bound_.size.z > 1 && !isCube_;
    place -= glm::vec3(0.5F, 0.5F, isVolume ? 0.5F : 0);
    const glm::ivec3 first(glm::floor(place));
    const glm::vec3 share = place - glm::vec3(first);
    const auto row = [&](int y, int z) {
        return glm::mix(fetch(first + glm::ivec3(0, y, z)), fetch(first + glm::ivec3(1, y, z)), share.x);
    };
    const auto slice = [&](int z) { return glm::mix(row(0, z), row(1, z), share.y); };
    return isVolume ? glm::mix(slice(0), slice(1), share.z) : slice(0);
}

}  // namespace shadelab
