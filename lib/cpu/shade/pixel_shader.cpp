#include "cpu/shade/pixel_shader.hpp"

namespace shadelab::cpu {
namespace {

/// The lights that culling kept for any triangle of the batch.
LightChoice lightsOfPixels(const Batch& batch) {
    const LightChoice& live = batch.run->draw->liveLights;
    const ClusterLights* last = batch.triangle(0).lights;
    if (last == nullptr) {
        return live;
    }
    ClusterLights kept = *last;
    for (int i = 1; i < batch.count; ++i) {
        if (batch.triangle(i).lights != last) {
            last = batch.triangle(i).lights;
            merge(kept, *last);
        }
    }
    return live.within(kept);
}

}  // namespace

Columns3& PixelShader::shade(const Batch& batch) {
    const PreparedDraw& draw = *batch.run->draw;
    Samples& samples = accumulator_.samples;
    Columns3& color = accumulator_.sums.plain;
    reader_.begin(batch);
    samples.count = batch.count;
    samples.hasTint = reader_.readTint(true, samples.tint);
    if (draw.features.unlit) {
        accumulator_.begin(draw.boundMaterial);
        vectors_.fill(batch.count, draw.material().diffuse, scratch_);
        accumulator_.addTinted(scratch_);
    } else {
        if (draw.features.transmits) {
            letThrough(batch);
        }
        readSurface(batch, state_.technique().space);
        addLights(batch, draw.boundMaterial, {}, nullptr);
    }
    if (draw.hasEnvironment()) {
        if (state_.technique().space == Space::Tangent) {
            readSurface(batch, Space::World);
        }
        addEnvironment(draw.boundMaterial, accumulator_.sums);
    }
    if (draw.features.maps[kEmissiveMap]) {
        addEmissiveMap(draw, batch.count, color);
    } else {
        accumulator_.addEmission(draw.emissive);
    }
    if (draw.features.coated) {
        addCoat(batch);
    }
    return color;
}

void PixelShader::readFactor(const Batch& batch, MapSlot slot, float amount) {
    const PreparedDraw& draw = *batch.run->draw;
    vectors_.fill(batch.count, glm::vec3(amount), factor_);
    if (draw.features.maps[slot]) {
        reader_.readMap(draw.maps[slot], draw.material().*kMaterialMaps[slot].member, scratch_);
        vectors_.multiply(batch.count, scratch_, factor_);
    }
}

void PixelShader::letThrough(const Batch& batch) {
    const PreparedDraw& draw = *batch.run->draw;
    Samples& samples = accumulator_.samples;
    if (!std::exchange(samples.hasTint, true)) {
        vectors_.fill(batch.count, glm::vec3(1), samples.tint);
    }
    readSurface(batch, Space::World);
    accumulator_.computeViewVectors();
    readFactor(batch, kTransmissionMap, draw.material().transmission);
    state_.kernels().environment.transmit(draw.boundMaterial.uniforms(), factor_.x, samples, passing_);
}

void PixelShader::readCoat(const Batch& batch, Space space) {
    Samples& samples = accumulator_.samples;
    readSurface(batch, space);
    if (batch.run->draw->features.maps[kNormalMap]) {
        samples.normal = smoothNormal_;
    }
    readFactor(batch, kClearcoatRoughnessMap, 1);
    samples.factors.y = factor_.y;
    samples.factors.z.fill(1);
    samples.hasFactors = true;
    samples.hasTint = false;
}

void PixelShader::addCoat(const Batch& batch) {
    const PreparedDraw& draw = *batch.run->draw;
    Columns3& color = accumulator_.sums.plain;
    const std::uint64_t litBefore = litSamples_;
    underCoat_ = color;
    readCoat(batch, state_.technique().space);
    addLights(batch, draw.coatMaterial, {}, nullptr);
    if (state_.technique().space == Space::Tangent) {
        readCoat(batch, Space::World);
        accumulator_.computeViewVectors();
    }
    if (draw.hasEnvironment()) {
        addEnvironment(draw.coatMaterial, accumulator_.sums);
    }
    readFactor(batch, kClearcoatMap, draw.material().clearcoat);
    state_.kernels().environment.coat(accumulator_.samples, factor_.x, color, underCoat_);
    color = underCoat_;
    litSamples_ = litBefore;
}

void PixelShader::addEnvironment(const BoundMaterial& bound, LightSums& light) {
    accumulator_.computeViewVectors();
    environment_.add(bound, accumulator_.samples, light);
}

const LightSums& PixelShader::light(const Batch& batch, LightObserver* observer) {
    const PreparedDraw& draw = *batch.run->draw;
    reader_.begin(batch);
    accumulator_.samples.count = batch.count;
    accumulator_.samples.hasTint = false;
    const bool testsEachLight = state_.technique().test == AdaptiveTest::PerLight;
    readSurface(batch, state_.technique().space);
    addLights(batch, draw.boundMaterial, {.splitsTint = draw.defersMaps, .keepsEachLight = testsEachLight},
              observer);
    if (!draw.features.maps[kEmissiveMap]) {
        accumulator_.addEmission(draw.emissive);
    }
    return accumulator_.sums;
}

void PixelShader::applyMaps(const Batch& batch, LightSums& light) {
    const PreparedDraw& draw = *batch.run->draw;
    reader_.begin(batch);
    // Vertex colours are already in light that was computed at vertices.
    const bool atVertices = lightsVertices(state_.technique());
    Samples& samples = accumulator_.samples;
    samples.count = batch.count;
    samples.hasTint = reader_.readTint(!atVertices, samples.tint);
    if (samples.hasTint) {
        vectors_.addProduct(batch.count, samples.tint, light.tinted, light.plain);
    } else {
        vectors_.add(batch.count, light.tinted, light.plain);
    }
    // Reflections may change in every pixel, so they are not interpolated.
    if (draw.hasEnvironment() && !atVertices) {
        readSurface(batch, Space::World);
        addEnvironment(draw.boundMaterial, light);
    }
    if (draw.features.maps[kEmissiveMap]) {
        addEmissiveMap(draw, batch.count, light.plain);
    }
}

void PixelShader::addEmissiveMap(const PreparedDraw& draw, int count, Columns3& color) {
    Columns3& texels = accumulator_.samples.tint;
    reader_.readMap(draw.maps[kEmissiveMap], draw.material().emissiveMap, texels);
    vectors_.fill(count, draw.emissive, scratch_);
    vectors_.addProduct(count, texels, scratch_, color);
}

void PixelShader::readSurface(const Batch& batch, Space space) {
    const PreparedDraw& draw = *batch.run->draw;
    Samples& samples = accumulator_.samples;
    reader_.readPositions(samples.position);
    reader_.readNormals(space, samples.normal, smoothNormal_);
    samples.hasFactors = draw.features.maps[kMetallicRoughnessMap];
    if (samples.hasFactors) {
        reader_.readMap(draw.maps[kMetallicRoughnessMap], draw.material().metallicRoughnessMap,
                        samples.factors);
    }
    samples.hasOcclusion = draw.features.maps[kOcclusionMap];
    if (samples.hasOcclusion) {
        reader_.readMap(draw.maps[kOcclusionMap], draw.material().occlusionMap, scratch_);
        samples.setOcclusion(scratch_.x, draw.material().occlusionStrength);
    }
}

void PixelShader::addLights(const Batch& batch, const BoundMaterial& bound, LightingMode mode,
                            LightObserver* observer) {
    const PreparedDraw& draw = *batch.run->draw;
    Samples& samples = accumulator_.samples;
    mode.givenVectors = state_.technique().space == Space::Tangent;
    if (mode.givenVectors && draw.boundMaterial.model().readsViewer) {
        reader_.readUnitVectors(draw.tangentViewer, samples.toViewer);
    }
    accumulator_.begin(bound, mode);
    if (observer != nullptr) {
        observer->beforeLights(batch, samples, reader_.placement());
    }

    const LightChoice choice = lightsOfPixels(batch);
    const LightMask lights = choice.either();
    litSamples_ += draw.isLitBy(lights) ? batch.count : 0;
    lights.forEach([&](std::size_t index) {
        const Terms terms = choice.termsOf(index);
        if (addLight(draw, index, terms) && observer != nullptr) {
            observer->afterLight(index, terms, accumulator_);
        }
    });
    if (draw.features.baked && state_.settings.view != DebugView::Specular) {
        reader_.readBaked(scratch_);
        accumulator_.addTinted(scratch_);
    }
}

bool PixelShader::addLight(const PreparedDraw& draw, std::size_t index, const Terms& terms) {
    const Technique& technique = state_.technique();
    const PreparedLight& light = state_.lighting.lights[index];
    const CompiledModel& model = draw.boundMaterial.model();
    Samples& samples = accumulator_.samples;
    if (!accumulator_.computeIncidence(light)) {
        return false;
    }
    if (technique.space == Space::Tangent) {
        reader_.readUnitVectors(draw.tangentLights[index], samples.toLight);
        if (model.needsHalfway(terms.specular)) {
            reader_.readUnitVectors(draw.tangentHalfways[index], samples.halfway);
        }
    }
    accumulator_.prepareVectors(light, terms);
    if (draw.features.maps[kNormalMap] && technique.selfShadow != SelfShadow::Off) {
        state_.kernels().lights.selfShadow(technique.selfShadow, smoothNormal_, samples, scratch_.x);
        accumulator_.attenuate(scratch_.x);
    }
    if (draw.features.shadowed && !light.moves) {
        accumulator_.attenuate(reader_.visibility(index));
    }

    const bool turnsCosines = technique.normalize == Normalize::Spherical &&
                              light.type == LightType::Directional && technique.space == Space::World &&
                              technique.precision != Precision::Fixed9 && model.isLambertian &&
                              !draw.features.maps[kNormalMap];
    if (turnsCosines) {
        reader_.spans().turnCosines(-light.direction, scratch_.x);
    }
    accumulator_.add(light, terms, turnsCosines ? &scratch_.x : nullptr);
    return true;
}

}  // namespace shadelab::cpu
