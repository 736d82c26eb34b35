#include "analysis/light_culler.hpp"

#include <limits>

#include "analysis/light_bounds.hpp"

namespace shadelab {
namespace {

/// The most that each light adds anywhere on a cluster.
struct Contributions {
    PerLight base;  ///< Ambient and diffuse.
    PerLight specular;
};

/// A term that could be dropped. A light's base ranks with its highlight added, so it goes after it.
struct Droppable {
    float rank;
    float cost;
};

/// The rank below which terms can all be dropped within the budget. Zero terms are always below it.
float affordableRank(std::span<Droppable> terms, float budget) {
    constexpr float kLeast = std::numeric_limits<float>::min();
    // Sorting is the slow part, so terms too faint to matter are paid for at once.
    const float faint = budget / static_cast<float>(4 * terms.size() + 1);
    float left = budget;
    float wanted = 0;
    std::size_t count = 0;
    for (const Droppable term : terms) {
        const bool isFaint = term.rank < faint;
        const bool isOpen = !isFaint && term.rank < budget;
        left -= isFaint ? term.cost : 0;
        wanted += isOpen ? term.cost : 0;
        terms[count] = term;
        count += isOpen ? 1 : 0;
    }
    if (wanted > left) {
        terms = terms.first(count);
        std::sort(terms.begin(), terms.end(),
                  [](const Droppable& a, const Droppable& b) { return a.rank < b.rank; });
        for (const Droppable& term : terms) {
            left -= term.cost;
            if (left < 0) {
                return term.rank;
            }
        }
    }
    return std::max(budget, kLeast);
}

/// The lights of a frame for which keep(light) is true.
template <typename Keep>
LightMask maskWhere(std::size_t count, const Keep& keep) {
    LightMask mask;
    for (std::size_t first = 0; first < count; first += 32) {
        std::uint32_t word = 0;
        for (std::size_t light = std::min(first + 32, count); light-- > first;) {
            word = (word << 1) | (keep(light) ? 1U : 0U);
        }
        mask.words[first / 32] = word;
    }
    return mask;
}

/// What is the same for all of a frame's clusters.
struct CullFrame {
    const Technique* technique = nullptr;
    LightTable lights{};
    LightMask allLights;
    Frustum frustum;
    Camera camera;
};

class DrawCuller {
public:
    DrawCuller(const CullFrame& frame, const Draw& draw, const Model& model)
        : frame_(frame),
          technique_(*frame.technique),
          draw_(draw),
          placement_(draw),
          lobe_(model.lobe),
          falloff_(highlightFalloff(technique_, model, draw.material.shininess)),
          bumped_(draw.material.normalMap && technique_.bump == Bump::Auto),
          dropsLights_(technique_.cull == Cull::Volume || technique_.cull == Cull::Both),
          dropsHighlights_(technique_.cull == Cull::Cone || technique_.cull == Cull::Both ||
                           technique_.rate == Rate::Hybrid) {}

    [[nodiscard]] ClusterLights cull(const Cluster& cluster) const {
        Side side{placement_.place(cluster)};
        if (frame_.frustum.excludes(side.cluster)) {
            return {.visible = false};
        }
        const glm::vec3 toEye = frame_.camera.position - side.cluster.center;
        side.viewerDistance = glm::length(toEye);
        side.toViewer = {unitVector(toEye), Angle::ofBall(side.cluster.radius / side.viewerDistance)};

        const PlacedCone faces = placement_.place(cluster.faces);
        const float cosToEye = glm::dot(faces.axis, side.toViewer.axis);
        const float thickness = side.cluster.reach(faces.axis, faces.spread);
        const auto shows = [&](float sign) {
            return !(side.viewerDistance * nearestCos(sign * cosToEye, faces.spread) + thickness < 0);
        };
        const bool front = shows(1);
        const bool back = !draw_.cullsBackFaces && shows(-1);
        if (!front && !back) {
            return {.visible = false};
        }
        if (!dropsLights_ && !dropsHighlights_) {
            return {true, frame_.allLights, frame_.allLights, frame_.allLights};
        }

        if (technique_.viewer == Viewer::Infinite) {
            side.toViewer = {unitVector(frame_.camera.position - frame_.camera.target), {}};
        }
        side.normals = shadingNormals(placement_.place(cluster.normals), faces);
        const Arrivals arrivals(frame_.lights, side.cluster);
        Contributions most;
        std::fill_n(most.base.begin(), frame_.lights.count, 0.0F);
        std::fill_n(most.specular.begin(), frame_.lights.count, 0.0F);
        if (front) {
            raise(most, arrivals, side, cluster.brightestColor);
        }
        if (back) {
            side.normals.axis = -side.normals.axis;
            raise(most, arrivals, side, cluster.brightestColor);
        }
        return choose(most, arrivals);
    }

private:
    [[nodiscard]] bool bounded() const { return lobe_ != Lobe::Microfacet && lobe_ != Lobe::Unknown; }

    /// A normal map can turn the normal anywhere. Vectors blended between tangent frames can point anywhere
    /// too.
    [[nodiscard]] bool normalsAreFree() const { return bumped_ || technique_.space == Space::Tangent; }

    [[nodiscard]] PlacedCone shadingNormals(PlacedCone normals, const PlacedCone& faces) const {
        if (technique_.rate == Rate::Flat) {
            const Angle toFaces = Angle::fromCos(glm::dot(normals.axis, faces.axis) - 1e-6F) + faces.spread;
            normals.spread = toFaces.cos < normals.spread.cos ? toFaces : normals.spread;
        }
        return normals;
    }

    /// The cosine that the highlight is a function of.
    [[nodiscard]] PerLight highlightCosines(const Arrivals& arrivals, const Side& side,
                                            const PerLight& normalToLight) const {
        const bool moving = lobe_ == Lobe::Fake && technique_.highlight == Highlight::Moving;
        if (!dropsHighlights_ || !bounded() || normalsAreFree()) {
            PerLight ones;
            std::fill_n(ones.begin(), frame_.lights.count, 1.0F);
            return ones;
        }
        if (lobe_ == Lobe::Mirror) {
            const bool unitLength = technique_.normalize == Normalize::Exact;
            const float shortest = unitLength ? 1 : std::max(side.normals.spread.cos, 0.0F);
            return boundMirrorToViewer(frame_.lights, arrivals, side, shortest * shortest);
        }
        return lobe_ == Lobe::Half || moving ? boundNormalToHalf(frame_.lights, arrivals, side,
                                                                 moving && technique_.viewer == Viewer::Local)
                                             : normalToLight;
    }

    /// Raises `most` to what the lights can add to one side.
    void raise(Contributions& most, const Arrivals& arrivals, const Side& side, float vertexColor) const {
        const LightTable& lights = frame_.lights;
        const PerLight normalToLight = boundNormalToLight(lights, arrivals, side);
        const PerLight cosines = highlightCosines(arrivals, side, normalToLight);

        const bool lightsFromBehind =
            lobe_ == Lobe::Unknown || (bumped_ && technique_.selfShadow == SelfShadow::Off);
        const float slack = lightsFromBehind ? 2 : 2 * vectorError(technique_) + 1e-6F;
        const float leastDiffuse = normalsAreFree() ? 1 : 0;
        const Material& material = draw_.material;
        const float ambient = largestMagnitude(material.ambient) * vertexColor;
        // Without a bound, all that counts is whether a term can be other than zero.
        const float diffuse = bounded() ? largestMagnitude(material.diffuse) * vertexColor : 1;
        const float specular = !bounded() ? 1 : lobe_ == Lobe::None ? 0 : largestMagnitude(material.specular);
        const Falloff falloff = falloff_;
        for (std::size_t i = 0; i < lights.count; ++i) {
            const float cosine = normalToLight[i] + slack;
            const float arriving = arrivals.strength[i] * lights.color[i];
            const float direct = cosine > 0 ? arriving : 0;
            const float base = arrivals.strength[i] * lights.ambient[i] * ambient +
                               direct * diffuse * lesser(greater(cosine, leastDiffuse), 1);
            most.base[i] = greater(most.base[i], base);
            most.specular[i] = greater(most.specular[i], direct * specular * falloff.at(cosines[i]));
        }
    }

    /// Spends epsilon on the weakest terms.
    [[nodiscard]] ClusterLights choose(const Contributions& most, const Arrivals& arrivals) const {
        const std::size_t count = frame_.lights.count;
        std::array<Droppable, 2 * limits::kLights> terms;
        std::size_t termCount = 0;
        for (std::size_t i = 0; dropsHighlights_ && i < count; ++i) {
            terms[termCount++] = {most.specular[i], most.specular[i]};
        }
        for (std::size_t i = 0; dropsLights_ && i < count; ++i) {
            const float whole = most.base[i] + most.specular[i];
            terms[termCount++] = {whole, dropsHighlights_ ? most.base[i] : whole};
        }
        // The margin covers the rounding of the bounds themselves.
        const float budget = bounded() ? 0.999F * technique_.epsilon : 0;
        const float rank = affordableRank(std::span(terms).first(termCount), budget);

        ClusterLights result{true, frame_.allLights};
        if (dropsLights_) {
            result.lights =
                maskWhere(count, [&](std::size_t i) { return !(most.base[i] + most.specular[i] < rank); });
        }
        result.highlights = result.lights;
        if (dropsHighlights_) {
            result.highlights = maskWhere(count, [&](std::size_t i) { return !(most.specular[i] < rank); });
        }
        result.spotEdges =
            maskWhere(count, [&](std::size_t i) { return arrivals.spotEdge[i] * arrivals.strength[i] > 0; });
        result.spotEdges &= result.lights;
        return result;
    }

    const CullFrame& frame_;
    const Technique& technique_;
    const Draw& draw_;
    Placement placement_;
    Lobe lobe_;
    Falloff falloff_;
    bool bumped_;
    bool dropsLights_;
    bool dropsHighlights_;
};

}  // namespace

struct LightCuller::State {
    Technique technique;
    CullFrame frame;
};

LightCuller::LightCuller() : state_(std::make_unique<State>()) {
    state_->frame.technique = &state_->technique;
}

LightCuller::~LightCuller() = default;

void LightCuller::beginFrame(const Frame& frame, Size size, const Technique& technique) {
    state_->technique = technique;
    CullFrame& shared = state_->frame;
    shared.lights.assign(frame.lights);
    shared.allLights = maskWhere(shared.lights.count, [](std::size_t) { return true; });
    shared.frustum = Frustum(frame, size);
    shared.camera = frame.camera;
}

void LightCuller::cull(const Draw& draw, const Model& model, std::span<const Cluster> clusters,
                       std::span<ClusterLights> results) const {
    const DrawCuller culler(state_->frame, draw, model);
    std::transform(clusters.begin(), clusters.end(), results.begin(),
                   [&](const Cluster& cluster) { return culler.cull(cluster); });
}

}  // namespace shadelab
