// While a sample is lit, this also records what the samplers need to interpolate from it: its perceived
// colour, its reach (see glsl/adaptive/reach.glsl), and a hash of the spots whose cones contain it.
#include "cpu/adaptive/sample_set.hpp"

#include <cmath>
#include <glm/geometric.hpp>

namespace shadelab::cpu {
namespace {

/// What the reach formulas are given; they err by about an eighth of it. rate=adaptive spends the whole
/// threshold, in linear light, to save samples. The scanline rates stay strict, as rows that disagreed would
/// streak.
float reachThreshold(const Technique& technique) {
    return technique.rate == Rate::Adaptive ? 8 * technique.threshold : technique.threshold;
}

float brightest(const glm::vec3& color) {
    return std::max({color.x, color.y, color.z});
}

/// Radians by which a triangle's normal turns from one pixel to the next.
float bendOfTriangle(const PreparedDraw& draw, const Triangle& triangle, const Run& run, bool rowsOnly) {
    const glm::vec4& first = draw.normals[triangle.vertices[0]];
    const glm::vec4 toSecond = draw.normals[triangle.vertices[1]] - first;
    const glm::vec4 toThird = draw.normals[triangle.vertices[2]] - first;
    if (toSecond == glm::vec4(0) && toThird == glm::vec4(0)) {
        return 0;
    }
    const glm::vec4 toCenter = (toSecond + toThird) * (1.0F / 3);
    const auto squaredChange = [&](const glm::vec4& step) {
        const glm::vec4 change = toSecond * step.y + toThird * step.z - toCenter * step.w;
        return glm::dot(change, change);
    };
    const Gradient& weights = triangle.weights;
    const float change = std::max(squaredChange(weights.perX), rowsOnly ? 0 : squaredChange(weights.perY));
    float inverseDepth = 0;
    for (const std::uint32_t vertex : triangle.vertices) {
        const ScreenVertex& corner = draw.screen[vertex];
        if (corner.clipCode != ScreenVertex::None) {
            const Rect& area = run.bounds;
            return std::sqrt(change) /
                   std::abs(weights.at((area.left + area.right) / 2, (area.top + area.bottom) / 2).w);
        }
        inverseDepth += corner.inverseDepth / 3;
    }
    return std::sqrt(change) / inverseDepth;
}

HighlightShape shapeOfHighlight(const BoundMaterial& bound, const glm::vec3& color) {
    const Uniforms& material = bound.uniforms();
    const Lobe lobe = bound.model().lobe;
    return {lobe, &material, brightest(lobe == Lobe::Microfacet ? color : color * material.specular)};
}

/// A hash of the light's index, chosen so that combinations of a few do not collide.
std::int32_t lightHash(std::size_t light) {
    const std::uint32_t mixed = (static_cast<std::uint32_t>(light) + 1) * 0x9E3779B1U;
    return static_cast<std::int32_t>((mixed ^ (mixed >> 15)) * 0x85EBCA6BU);
}

}  // namespace

void SampleSet::begin(const Tile& tile) {
    tile_ = &tile;
    hasTinted_ = false;
    litCount_ = 0;
    requests_.clear();
    std::fill_n(slots_.begin(), tile.extent.bottom * kStride, 0);
    keyOfId_.assign(tile.triangles.size(), 0);

    ClusterLights kept;
    for (const Run& run : tile.runs) {
        if (!run.draw->lightsEachPixel) {
            hasTinted_ |= run.draw->defersMaps;
            findKeys(run, kept);
        }
    }
    lookUpKeys();

    spots_ = kept.spotEdges;
    for (std::size_t index = 0; !listsLights(state_.technique()) && index < state_.lighting.lights.size();
         ++index) {
        if (state_.lighting.lights[index].type == LightType::Spot) {
            spots_.set(index);
        }
    }
}

void SampleSet::findKeys(const Run& run, ClusterLights& kept) {
    const PreparedDraw& draw = *run.draw;
    const Rate rate = state_.technique().rate;
    const ClusterLights* last = nullptr;
    for (std::int32_t id = run.firstId; id < run.endId; ++id) {
        const Triangle& triangle = tile_->triangles[id];
        if (triangle.lights != last) {
            last = triangle.lights;
            merge(kept, *last);
        }
        // rate=segment keeps to one triangle, as its paper does.
        const std::uint32_t surface =
            rate == Rate::Segment
                ? id
                : 2 * (draw.firstSurface + draw.geometry().smoothSurfaces[triangle.number]) +
                      (triangle.isBack ? 1 : 0);
        // The key truncates the float, so the factor centres that error. min() also turns NaN into 1.
        const float bend = std::min(1.0F, 1.1F * bendOfTriangle(draw, triangle, run, rate != Rate::Adaptive));
        keyOfId_[id] = (std::bit_cast<std::int32_t>(bend) & ~kSurfaceBits) |
                       static_cast<std::int32_t>(surface % kSurfaceBits + 1);
    }
}

void SampleSet::lookUpKeys() {
    // Four at a time, which may pass the end of a row but not its stride.
    const std::int32_t* keyOf = keyOfId_.data();
    const Rect extent = tile_->extent;
    for (int row = 0; row < extent.bottom * kStride; row += kStride) {
        for (int pixel = row; pixel < row + extent.right; pixel += 4) {
            const std::int32_t* ids = &tile_->ids[0][pixel];
            const std::array four = {keyOf[ids[0]], keyOf[ids[1]], keyOf[ids[2]], keyOf[ids[3]]};
            std::copy(four.begin(), four.end(), &keys_[pixel]);
        }
    }
}

void SampleSet::lightRequests(int shift, bool probes, TileLight& light) {
    if (state_.technique().test == AdaptiveTest::PerLight) {
        eachLight_.resize(std::max(eachLight_.size(), (litCount_ + 1) * state_.lighting.lights.size()));
    }
    requests_.groupByRun(*tile_);
    requests_.forEachBatch(*tile_, [&](const Batch& batch) {
        const LightSums& sums = shader_.light(batch, probes ? this : nullptr);
        state_.kernels().raster.write(batch, shift, sums.plain, light.plain);
        if (batch.run->draw->defersMaps) {
            state_.kernels().raster.write(batch, shift, sums.tinted, light.tinted);
        }
        if (probes) {
            record(sums);
        }
    });
    requests_.clear();
}

void SampleSet::beforeLights(const Batch& batch, const Samples& samples, const Placement& placement) {
    const LightKernels& kernels = state_.kernels().lights;
    const Technique& technique = state_.technique();
    const std::vector<PreparedLight>& lights = state_.lighting.lights;
    batch_ = batch;
    for (int i = 0; i < batch.count; ++i) {
        const Gradient& weights = batch.triangle(i).weights;
        reaches_.footprint[i] = weights.perX.w;
        reaches_.viewTurn[i] = weights.perY.w;
        reaches_.bend[i] = bendOf(keyOfId_[batch.ids[i]]);
    }
    kernels.startReaches(state_.view.eye, state_.view.rayFromPixel, technique.rate != Rate::Adaptive,
                         placement.depth, reachThreshold(technique), samples, reaches_);
    spots_.forEach([&](std::size_t index) {
        kernels.hashSpotCoverage(lights[index], lightHash(index), samples, reaches_);
        kernels.limitBySpot(lights[index], technique.rate == Rate::Adaptive ? kPatchSide : 0,
                            reachThreshold(technique), samples, reaches_);
    });
    for (int i = 0; technique.test == AdaptiveTest::PerLight && i < batch.count; ++i) {
        std::fill_n(eachLight_.data() + slots_[batch.pixels[i]] * lights.size(), lights.size(), 0.0F);
    }
}

void SampleSet::afterLight(std::size_t light, const Terms& terms, const LightAccumulator& accumulator) {
    const BoundMaterial& bound = batch_.run->draw->boundMaterial;
    const Samples& samples = accumulator.samples;
    const std::vector<PreparedLight>& lights = state_.lighting.lights;
    const HighlightShape shape =
        terms.specular ? shapeOfHighlight(bound, lights[light].color) : HighlightShape();
    const Columns3& center = bound.model().needsHalfway(true) ? samples.halfway : samples.toLight;
    state_.kernels().lights.limitByLight(shape, center, reachThreshold(state_.technique()), samples,
                                         reaches_);
    if (state_.technique().test == AdaptiveTest::PerLight) {
        perceive(accumulator.lastLight());
        for (int i = 0; i < batch_.count; ++i) {
            eachLight_[slots_[batch_.pixels[i]] * lights.size() + light] = brightest(perceived_.at(i));
        }
    }
}

void SampleSet::perceive(const LightSums& light) {
    const Kernels& kernels = state_.kernels();
    kernels.lights.perceive(batch_.count, light.plain, batch_.run->draw->defersMaps ? &light.tinted : nullptr,
                            perceived_);
}

void SampleSet::record(const LightSums& light) {
    perceive(light);
    // The limit of cosineReach(), for a cell that curves although its corners are flat.
    const float mostTurn = std::sqrt(reachThreshold(state_.technique()));
    for (int i = 0; i < batch_.count; ++i) {
        Probe& probe = probes_[slots_[batch_.pixels[i]]];
        probe.perceived = perceived_.at(i);
        probe.turnBudget = std::min(mostTurn, reaches_.smooth[i] * turnOf(reaches_.bend[i]));
        probe.cutoffReach = reaches_.cutoff[i];
        probe.signature = reaches_.signature[i];
    }
}

float SampleSet::largestLightChange(std::int32_t a, std::int32_t b) const {
    const std::size_t count = state_.lighting.lights.size();
    float largest = 0;
    for (std::size_t light = 0; light < count; ++light) {
        largest = std::max(
            largest, std::abs(eachLight_[slots_[a] * count + light] - eachLight_[slots_[b] * count + light]));
    }
    return largest;
}

const std::int32_t* SampleSet::hashSpotCoverage(const Batch& batch) {
    reaches_.signature.fill(0);
    if (spots_ != LightMask()) {
        Column& depth = unlit_.inverseDistance;
        for (int i = 0; i < batch.count; ++i) {
            depth[i] = 1 / tile_->inverseDepths[0][batch.pixels[i]];
        }
        unlit_.count = batch.count;
        state_.kernels().raster.unproject(batch, state_.view, depth, unlit_.position);
        spots_.forEach([&](std::size_t index) {
            state_.kernels().lights.hashSpotCoverage(state_.lighting.lights[index], lightHash(index), unlit_,
                                                     reaches_);
        });
    }
    return reaches_.signature.data();
}

void SampleSet::markKinds(Plane<SampleKind>& kinds) const {
    for (std::int32_t slot = 1; slot <= litCount_; ++slot) {
        kinds[probes_[slot].pixel] = probes_[slot].kind;
    }
}

}  // namespace shadelab::cpu
