#include "cpu/shade/vertex_shader.hpp"

#include <glm/geometric.hpp>

namespace shadelab::cpu {
namespace {

glm::mat4x3 withoutShift(const glm::mat3& matrix) {
    return {matrix[0], matrix[1], matrix[2], glm::vec3(0)};
}

/// The lights that culling kept for any triangle that uses the batch's sites.
LightChoice lightsOfSites(const VertexBatch& batch) {
    const PreparedDraw& draw = batch.draw;
    if (draw.clusterLights.empty()) {
        return draw.liveLights;
    }
    if (draw.splitter) {
        return draw.liveLights.within(draw.allClusters);
    }
    ClusterLights kept;
    for (const std::uint32_t cluster : draw.geometry().clustersOfBatch[batch.first / kBatch]) {
        merge(kept, draw.clusterLights[cluster]);
    }
    return draw.liveLights.within(kept);
}

}  // namespace

void VertexShader::transform(const VertexBatch& batch) {
    PreparedDraw& draw = batch.draw;
    Samples& samples = accumulator_.samples;
    samples.count = batch.count;
    vectors_.load(batch.count, &draw.mesh->positions[batch.first], samples.position);
    state_.kernels().raster.project(batch.count, samples.position, draw.screenFromMesh, state_.view,
                                    &draw.screen[batch.first]);
    if (draw.normals.empty()) {
        return;
    }
    vectors_.load(batch.count, &draw.mesh->normals[batch.first], samples.normal);
    vectors_.transform(batch.count, withoutShift(draw.draw->normalMatrix), samples.normal);
    vectors_.makeUnit(batch.count, samples.normal);
    vectors_.store(batch.count, samples.normal, &draw.normals[batch.first]);
    if (draw.needsTangents) {
        makeFrames(batch);
    }
    if (state_.technique().space == Space::Tangent) {
        enterTangentSpace(batch);
    }
}

void VertexShader::makeFrames(const VertexBatch& batch) {
    PreparedDraw& draw = batch.draw;
    Column& handedness = scratch_.x;
    for (int i = 0; i < batch.count; ++i) {
        const glm::vec4& tangent = draw.mesh->tangents[batch.first + i];
        tangent_.set(i, tangent);
        handedness[i] = draw.draw->mirrored ? -tangent.w : tangent.w;
    }
    vectors_.transform(batch.count, withoutShift(draw.draw->world), tangent_);
    vectors_.makeUnit(batch.count, tangent_);
    vectors_.crossProduct(batch.count, accumulator_.samples.normal, tangent_, bitangent_);
    vectors_.scale(batch.count, handedness, bitangent_);
    vectors_.store(batch.count, tangent_, &draw.tangents[batch.first]);
    vectors_.store(batch.count, bitangent_, &draw.bitangents[batch.first]);
}

void VertexShader::enterTangentSpace(const VertexBatch& batch) {
    PreparedDraw& draw = batch.draw;
    Samples& samples = accumulator_.samples;
    const auto store = [&](Columns3& vectors, Varying& varying) {
        vectors_.enterTangentSpace(batch.count, {tangent_, bitangent_, samples.normal}, vectors);
        vectors_.store(batch.count, vectors, &varying[batch.first]);
    };
    vectors_.transform(batch.count, draw.draw->world, samples.position);
    accumulator_.computeViewVectors();
    const CompiledModel& model = draw.boundMaterial.model();
    for (std::size_t index = 0; index < state_.lighting.lights.size(); ++index) {
        const PreparedLight& light = state_.lighting.lights[index];
        accumulator_.computeIncidence(light);
        if (model.needsHalfway(true)) {
            accumulator_.computeHalfVectors(light, model);
            store(samples.halfway, draw.tangentHalfways[index]);
        }
        store(samples.toLight, draw.tangentLights[index]);
    }
    store(samples.toViewer, draw.tangentViewer);
}

void VertexShader::loadSites(const VertexBatch& batch, int side) {
    const PreparedDraw& draw = batch.draw;
    const Mesh& mesh = *draw.mesh;
    Samples& samples = accumulator_.samples;
    samples.count = batch.count;
    if (draw.isFlat) {
        for (int i = 0; i < batch.count; ++i) {
            const std::uint32_t* corners = &draw.indices[3 * (batch.first + i)];
            const glm::vec3 toB = mesh.positions[corners[1]] - mesh.positions[corners[0]];
            const glm::vec3 toC = mesh.positions[corners[2]] - mesh.positions[corners[0]];
            samples.position.set(i, mesh.positions[corners[0]] + (toB + toC) * (1.0F / 3));
            samples.normal.set(i, glm::cross(toB, toC));
        }
    } else {
        vectors_.load(batch.count, &mesh.positions[batch.first], samples.position);
        vectors_.load(batch.count, &mesh.normals[batch.first], samples.normal);
    }
    vectors_.transform(batch.count, draw.draw->world, samples.position);
    vectors_.transform(batch.count, withoutShift(draw.draw->normalMatrix * (side == 0 ? 1.0F : -1.0F)),
                       samples.normal);
    vectors_.makeUnit(batch.count, samples.normal);

    samples.hasTint = false;
    samples.hasFactors = readMap(batch, kMetallicRoughnessMap, samples.factors);
    samples.hasOcclusion = readMap(batch, kOcclusionMap, scratch_);
    if (samples.hasOcclusion) {
        samples.setOcclusion(scratch_.x, draw.material().occlusionStrength);
    }
}

bool VertexShader::readMap(const VertexBatch& batch, MapSlot slot, Columns3& texels) {
    const PreparedDraw& draw = batch.draw;
    if (!draw.features.maps[slot]) {
        return false;
    }
    const TextureMap& map = draw.material().*kMaterialMaps[slot].member;
    const std::vector<glm::vec2>& uvs = draw.uvs(draw.uvSetOf(map));
    for (int i = 0; i < batch.count; ++i) {
        const glm::vec2 uv = atSite(draw, batch.first + i, [&](std::size_t vertex) { return uvs[vertex]; });
        texturePoints_.u[i] = uv.x;
        texturePoints_.v[i] = uv.y;
    }
    vectors_.sample(batch.count, draw.maps[slot]->value, map, texturePoints_, texels);
    return true;
}

void VertexShader::addLights(const VertexBatch& batch, const LightChoice& choice) {
    choice.either().forEach([&](std::size_t index) {
        const PreparedLight& light = state_.lighting.lights[index];
        if (!accumulator_.computeIncidence(light)) {
            return;
        }
        accumulator_.prepareVectors(light, choice.termsOf(index));
        if (batch.draw.features.shadowed && !light.moves) {
            for (int i = 0; i < batch.count; ++i) {
                scratch_.x[i] =
                    batch.draw.visibility[index / 4][batch.first + i][static_cast<int>(index % 4)];
            }
            accumulator_.attenuate(scratch_.x);
        }
        accumulator_.add(light, choice.termsOf(index));
    });
}

int VertexShader::light(const VertexBatch& batch) {
    const LightChoice choice = lightsOfSites(batch);
    lightSide(batch, 0, choice);
    if (batch.draw.showsBackFaces) {
        lightSide(batch, 1, choice);
    }
    return batch.draw.isLitBy(choice.either()) ? batch.count : 0;
}

void VertexShader::lightSide(const VertexBatch& batch, int side, const LightChoice& choice) {
    PreparedDraw& draw = batch.draw;
    Samples& samples = accumulator_.samples;
    loadSites(batch, side);
    samples.hasTint = draw.features.vertexColors;
    for (int i = 0; samples.hasTint && i < batch.count; ++i) {
        samples.tint.set(
            i, atSite(draw, batch.first + i, [&](std::size_t vertex) { return draw.mesh->colors[vertex]; }));
    }

    accumulator_.begin(draw.boundMaterial, {.splitsTint = draw.defersMaps});
    addLights(batch, choice);
    if (draw.hasEnvironment()) {
        accumulator_.computeViewVectors();
        environment_.add(draw.boundMaterial, samples, accumulator_.sums, draw.defersMaps);
    }
    if (draw.features.baked && state_.settings.view != DebugView::Specular) {
        for (int i = 0; i < batch.count; ++i) {
            scratch_.set(i, draw.baked[side][batch.first + i]);
        }
        accumulator_.addTinted(scratch_);
    }
    if (!draw.features.maps[kEmissiveMap]) {
        accumulator_.addEmission(draw.emissive);
    }

    const auto store = [&](Columns3& light, Varying& varying) {
        if (!state_.tone.changesLight()) {
            vectors_.clampToUnit(batch.count, light);
        }
        vectors_.store(batch.count, light, &varying[batch.first]);
    };
    store(accumulator_.sums.plain, draw.plainLight[side]);
    if (draw.defersMaps) {
        store(accumulator_.sums.tinted, draw.tintedLight[side]);
    }
}

void VertexShader::bake(const VertexBatch& batch) {
    LightChoice still;
    for (std::size_t index = 0; index < state_.lighting.lights.size(); ++index) {
        if (!state_.lighting.lights[index].moves) {
            still.diffuse.set(index);
        }
    }
    for (int side = 0; side < 2; ++side) {
        loadSites(batch, side);
        accumulator_.begin(batch.draw.boundMaterial, {.ignoresViewer = true});
        addLights(batch, still);
        vectors_.store(batch.count, accumulator_.sums.plain, &batch.draw.baked[side][batch.first]);
    }
}

}  // namespace shadelab::cpu
