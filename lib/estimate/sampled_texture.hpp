#pragma once

#include "render/inspection.hpp"

namespace shadelab {

/// A texture's first level, for the look-ups on which a branch or a loop depends.
class SampledTexture {
public:
    SampledTexture(const InspectedDraw& draw, const std::string& sampler, std::string_view type);

    /// `offset` is in texels.
    [[nodiscard]] glm::vec4 sample(glm::vec3 coordinates, glm::ivec2 offset) const;
    [[nodiscard]] glm::vec4 fetch(glm::ivec3 texel) const;

private:
    /// What each wrapped coordinate adds to the texel's index.
    [[nodiscard]] glm::ivec3 offsetsOf(glm::ivec3 texel) const;

    BoundTexture bound_;
    std::vector<glm::vec4> texels_;
    bool isCube_;
    bool isRectangle_;
};

}  // namespace shadelab
