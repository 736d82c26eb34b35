#pragma once

#include "render/inspection.hpp"

namespace shadelab::gl {

/// Answers from the program, the buffers and the textures that are bound.
class BoundState final : public InspectedDraw {
public:
    BoundState();

    [[nodiscard]] std::array<std::uint32_t, 16> uniform(const std::string& name, bool isFloat) const override;
    [[nodiscard]] BoundTexture texture(const std::string& sampler, std::string_view type) const override;
    [[nodiscard]] std::vector<glm::vec4> texels(const std::string& sampler,
                                                std::string_view type) const override;

private:
    unsigned program_ = 0;
};

}  // namespace shadelab::gl
