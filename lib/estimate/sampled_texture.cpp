#include "estimate/sampled_texture.hpp"

#include <glm/common.hpp>

namespace shadelab {
namespace {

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

glm::ivec3 SampledTexture::offsetsOf(glm::ivec3 texel) const {
    const Wrap wrap = isCube_ ? Wrap::Clamp : bound_.wrap;
    const glm::ivec3 size = bound_.size;
    return {wrappedTexel(texel.x, size.x, wrap), wrappedTexel(texel.y, size.y, wrap) * size.x,
            size.z == 1 ? 0 : wrappedTexel(texel.z, size.z, wrap) * size.x * size.y};
}

glm::vec4 SampledTexture::fetch(glm::ivec3 texel) const {
    const glm::ivec3 offsets = offsetsOf(texel);
    return texels_[offsets.x + offsets.y + offsets.z];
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
    const glm::ivec3 low = offsetsOf(first);
    const glm::ivec3 high = offsetsOf(first + 1);
    const auto row = [&](int start) {
        return glm::mix(texels_[start + low.x], texels_[start + high.x], share.x);
    };
    const auto slice = [&](int start) { return glm::mix(row(start + low.y), row(start + high.y), share.y); };
    return isVolume ? glm::mix(slice(low.z), slice(high.z), share.z) : slice(low.z);
}

}  // namespace shadelab
