#include "cpu/shade/debug_shader.hpp"

#include <cmath>
#include <glm/common.hpp>
#include <glm/exponential.hpp>
#include <glm/geometric.hpp>

namespace shadelab::cpu {

glm::ivec2 countLights(const PreparedDraw& draw, const Triangle& triangle) {
    const LightChoice kept =
        triangle.lights != nullptr ? draw.liveLights.within(*triangle.lights) : draw.liveLights;
    return {kept.either().count(), kept.specular.count()};
}

const Columns3& DebugShader::shade(const Batch& batch, const Plane<SampleKind>& kinds) {
    const DebugView view = state_.settings.view;
    reader_.begin(batch);
    switch (view) {
        case DebugView::Normals:
            readNormals(batch);
            break;
        case DebugView::Tangents:
            readTangents(batch);
            break;
        case DebugView::Uvs:
            readUvs(batch);
            break;
        case DebugView::Wireframe:
            readWireframe(batch);
            break;
        case DebugView::LengthError:
            readRestored(batch);
            break;
        case DebugView::Samples:
            for (int i = 0; i < batch.count; ++i) {
                values_.x[i] = static_cast<float>(kinds[batch.pixels[i]]);
            }
            break;
        default:
            for (int i = 0; i < batch.count; ++i) {
                const glm::ivec2 kept = countLights(*batch.run->draw, batch.triangle(i));
                values_.set(i, glm::vec3(view == DebugView::Lights ? kept.x : kept.y,
                                         state_.lighting.lights.size(), 0));
            }
    }
    state_.kernels().vectors.show(batch.count, view, values_);
    return values_;
}

void DebugShader::readNormals(const Batch& batch) {
    reader_.readNormals(Space::World, values_, scratch_);
    if (state_.technique().precision == Precision::Fixed9) {
        state_.kernels().vectors.quantize(batch.count, Precision::Fixed9, values_);
    }
}

void DebugShader::readTangents(const Batch& batch) {
    const PreparedDraw& draw = *batch.run->draw;
    readNormals(batch);
    if (!draw.needsTangents) {
        state_.kernels().vectors.findAnyTangents(batch.count, values_);
        return;
    }
    reader_.readVectors(draw.tangents, scratch_);
    for (int i = 0; i < batch.count; ++i) {
        values_.set(i, scratch_.at(i) - values_.at(i) * glm::dot(values_.at(i), scratch_.at(i)));
    }
    state_.kernels().vectors.makeUnit(batch.count, values_);
}

void DebugShader::readUvs(const Batch& batch) {
    state_.kernels().vectors.fill(batch.count, glm::vec3(0), values_);
    if (batch.run->draw->features.hasUvs) {
        values_.x = reader_.texturePoints(0).u;
        values_.y = reader_.texturePoints(0).v;
    }
}

void DebugShader::readWireframe(const Batch& batch) {
    const Placement& placement = reader_.placement();
    reader_.readPositions(values_);
    reader_.readVectors(batch.run->draw->normals, scratch_);
    state_.kernels().vectors.makeUnit(batch.count, scratch_);
    for (int i = 0; i < batch.count; ++i) {
        const Gradient& gradient = batch.triangle(i).weights;
        const glm::vec3 weights = placement.weights.at(i);
        const glm::vec3 perX = (glm::vec3(gradient.perX) - weights * gradient.perX.w) * placement.depth[i];
        const glm::vec3 perY = (glm::vec3(gradient.perY) - weights * gradient.perY.w) * placement.depth[i];
        const glm::vec3 pixels = weights / glm::sqrt(perX * perX + perY * perY + 1e-20F);
        const glm::vec3 toViewer = state_.technique().viewer == Viewer::Infinite
                                       ? state_.lighting.toInfiniteViewer
                                       : glm::normalize(state_.view.eye - values_.at(i));
        values_.set(i, {std::min({pixels.x, pixels.y, pixels.z}),
                        std::max(glm::dot(scratch_.at(i), toViewer), 0.0F), 0});
    }
}

/// The vector that `normalize` acts on.
void DebugShader::readRestored(const Batch& batch) {
    const PreparedDraw& draw = *batch.run->draw;
    reader_.readUnitVectors(draw.tangentLights.empty() ? draw.normals : draw.tangentLights[0], values_);
    if (state_.technique().precision == Precision::Fixed9) {
        state_.kernels().vectors.quantize(batch.count, Precision::Fixed9, values_);
    }
}

}  // namespace shadelab::cpu
