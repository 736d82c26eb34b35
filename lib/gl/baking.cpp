#include "gl/baking.hpp"

namespace shadelab::gl {

void attachVisibility(DrawLevel& level, std::span<const LightMask> reaching, const LightLayout& lights) {
    const std::vector<std::array<std::uint32_t, 4>> bits =
        lightsSeenBy(level.mesh->layout(), level.needs.sharing, reaching, lights);
    level.lightsSeen = Buffer::create();
    glBindBuffer(GL_ARRAY_BUFFER, level.lightsSeen.name());
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(bits.size() * sizeof(bits[0])), bits.data(),
                 GL_STATIC_DRAW);
    const auto location = static_cast<GLuint>(Attribute::LightsSeen);
    glEnableVertexAttribArray(location);
    glVertexAttribIPointer(location, 4, GL_UNSIGNED_INT, 0, nullptr);
}

void captureBakedLight(DrawLevel& level) {
    constexpr GLsizei kSideBytes = sizeof(glm::vec3);
    Buffer baked = Buffer::create();
    glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, baked.name());
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, GLsizeiptr{2} * kSideBytes * level.mesh->vertexCount(),
                 nullptr, GL_STATIC_COPY);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, baked.name());
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, level.mesh->vertexCount());
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);

    glBindBuffer(GL_ARRAY_BUFFER, baked.name());
    const auto attach = [&](Attribute attribute, std::size_t offset) {
        glEnableVertexAttribArray(static_cast<GLuint>(attribute));
        glVertexAttribPointer(static_cast<GLuint>(attribute), 3, GL_FLOAT, GL_FALSE, 2 * kSideBytes,
                              bufferOffset(offset));
    };
    attach(Attribute::Baked, 0);
    attach(Attribute::BakedBack, kSideBytes);
    level.bakedLight = std::move(baked);
}

}  // namespace shadelab::gl
