#include "gl/baking.hpp"

namespace shadelab::gl {

void attachVisibility(DrawLevel& level, std::span<const LightMask> reaching, const LightLayout& lights) {
    std::vector<std::array<std::uint32_t, 4>> bits(level.mesh->vertexCount());
    const auto addLightsOf = [&](std::size_t from, std::size_t to) {
        const LightMask& mask = reaching[level.mesh->sourceOf(from)];
        for (std::size_t slot = 0; slot < lights.slots.size(); ++slot) {
            bits[to].at(slot / 32) |= (mask.has(lights.slots[slot].light) ? 1U : 0U) << (slot % 32);
        }
    };
    for (std::size_t vertex = 0; vertex < bits.size(); ++vertex) {
        addLightsOf(vertex, vertex);
    }
    // A flat triangle is lit by every light that reaches one of its corners.
    const std::vector<std::uint32_t>& triangles = level.mesh->flatTriangles();
    for (std::size_t corner = 0; corner < triangles.size(); ++corner) {
        addLightsOf(triangles[corner], triangles[corner - corner % 3 + 2]);
    }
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
