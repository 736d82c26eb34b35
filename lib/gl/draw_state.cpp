#include "gl/draw_state.hpp"

namespace shadelab::gl {

void DrawLevel::attachVisibility(std::span<const LightMask> reaching, const LightLayout& lights) {
    const std::vector<std::array<std::uint32_t, 4>> bits =
        lightsSeenBy(mesh->layout(), needs.sharing, reaching, lights);
    fillBuffer(lightsSeen, std::as_bytes(std::span(bits)));
    attachAttribute(Attribute::LightsSeen, 4);
}

void DrawLevel::captureBakedLight() {
    constexpr GLsizei kSideBytes = sizeof(glm::vec3);
    Buffer baked = Buffer::create();
    glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, baked.name());
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, GLsizeiptr{2} * kSideBytes * mesh->vertexCount(), nullptr,
                 GL_STATIC_COPY);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, baked.name());
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, mesh->vertexCount());
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);

    glBindBuffer(GL_ARRAY_BUFFER, baked.name());
    attachAttribute(Attribute::Baked, 3, 2 * kSideBytes);
    attachAttribute(Attribute::BakedBack, 3, 2 * kSideBytes, kSideBytes);
    bakedLight = std::move(baked);
}

ClusterLights DrawState::keepVisible(std::span<const ClusterLights> kept) {
    const GpuMesh& clustered = *level().mesh;
    runStarts.clear();
    runLengths.clear();
    runStarts.reserve(kept.size());
    runLengths.reserve(kept.size());
    visibleVertices = 0;
    ClusterLights whole;
    for (std::size_t number = 0; number < kept.size(); ++number) {
        if (!kept[number].visible) {
            continue;
        }
        const Cluster& cluster = clustered.clusters()[number];
        // Each cluster's triangles follow those of the one before.
        if (number == 0 || !kept[number - 1].visible) {
            runStarts.push_back(bufferOffset(3 * sizeof(std::uint32_t) * cluster.firstTriangle));
            runLengths.push_back(0);
        }
        runLengths.back() += static_cast<GLsizei>(3 * cluster.triangleCount);
        visibleVertices += clustered.verticesIn(number);
        whole.lights |= kept[number].lights;
        whole.highlights |= kept[number].highlights;
    }
    return whole;
}

}  // namespace shadelab::gl
