// For each cluster, bound every light's diffuse and specular contribution from above. Then drop the weakest
// terms for as long as their bounds sum to no more than epsilon.
#include "culling/light_culler.hpp"

#include <limits>

#include "technique/surface_features.hpp"

namespace shadelab {
namespace {

constexpr PerLight kAllOnes = [] {
    PerLight ones{};
    ones.fill(1);
    return ones;
}();

/// The most that each light adds anywhere on a cluster.
struct Contributions {
    PerLight base;  ///< Ambient and diffuse.
    PerLight specular;
};

/// The terms that could be dropped. A light's diffuse term is ranked by its whole contribution, so it is
/// never dropped before its highlight.
class DroppableTerms {
public:
    explicit DroppableTerms(float budget) : budget_(budget), scale_(budget > 1e-20F ? kWhole / budget : 0) {}

    /// Appends termOf(light), a pair of rank and cost, for each light.
    template <typename TermOf>
    void append(std::size_t lights, const TermOf& termOf) {
        const std::size_t first = count_;
        const float scale = scale_;
        for (std::size_t i = 0; i < lights; ++i) {
            const auto [rank, cost] = termOf(i);
            ranks_[first + i] = rank;
            costs_[first + i] = static_cast<std::int32_t>(lesser(cost * scale, kWhole)) + 1;
        }
        count_ += lights;
    }

    /// A rank below which all can be dropped within the budget. Terms of zero are always below it.
    [[nodiscard]] float affordableRank() const {
        if (scale_ == 0) {
            return std::numeric_limits<float>::min();
        }
        if (affords(budget_)) {
            return budget_;
        }
        // Bisection to within 3%, from a rank that all terms together could have. It beats sorting.
        float rank = budget_ / 1024;
        for (const float factor : {32.0F, 5.657F, 2.378F, 1.542F, 1.242F, 1.114F, 1.056F, 1.027F}) {
            rank *= affords(rank * factor) ? factor : 1;
        }
        return rank;
    }

private:
    /// Costs are whole numbers, rounded up, as a sum of floats would not vectorise.
    static constexpr float kWhole = 1 << 20;

    [[nodiscard]] bool affords(float rank) const {
        std::int32_t sum = 0;
        for (std::size_t i = 0; i < count_; ++i) {
            sum += costs_[i] & -static_cast<std::int32_t>(ranks_[i] < rank);
        }
        return sum <= static_cast<std::int32_t>(kWhole);
    }

    float budget_;
    float scale_;
    std::size_t count_ = 0;
    std::array<float, 2 * limits::kLights> ranks_;
    std::array<std::int32_t, 2 * limits::kLights> costs_;
};
static_assert(2 * limits::kLights < 1024);

/// The lights of a frame for which keep(light) is true.
template <typename Keep>
LightMask maskWhere(std::size_t count, const Keep& keep) {
    // A table rather than a shift, which few instruction sets can do to each lane on its own.
    static constexpr auto kBits = [] {
        std::array<std::uint32_t, 32> bits{};
        for (std::uint32_t bit = 0; bit < 32; ++bit) {
            bits[bit] = 1U << bit;
        }
        return bits;
    }();
    LightMask mask;
    for (std::size_t first = 0; first < count; first += 32) {
        const std::size_t size = std::min<std::size_t>(count - first, 32);
        std::uint32_t word = 0;
        for (std::size_t bit = 0; bit < size; ++bit) {
            word |= kBits[bit] & (0U - static_cast<std::uint32_t>(keep(first + bit)));
        }
        mask.words[first / 32] = word;
    }
    return mask;
}

class DrawCuller {
public:
    DrawCuller(const CullFrame& frame, const Draw& draw, const Model& model)
        : frame_(frame),
          technique_(frame.technique),
          draw_(draw),
          placement_(draw),
          lobe_(model.lobe),
          brightAtGrazing_(model.brightAtGrazing),
          falloff_(highlightFalloff(technique_, model, draw.material.shininess)),
          bumped_(draw.material.normalMap && technique_.bump == Bump::Auto),
          dropsLights_(technique_.cull == Cull::Volume || technique_.cull == Cull::Both),
          dropsHighlights_(dropsHighlights(technique_)) {}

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
        const IncidenceBounds incidence(frame_.lights, side.cluster);
        Contributions most;
        std::fill_n(most.base.begin(), frame_.lights.count, 0.0F);
        std::fill_n(most.specular.begin(), frame_.lights.count, 0.0F);
        if (front) {
            raise(most, incidence, side, cluster.brightestColor);
        }
        if (back) {
            side.normals.axis = -side.normals.axis;
            raise(most, incidence, side, cluster.brightestColor);
        }
        return choose(most, incidence);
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
    [[nodiscard]] PerLight highlightCosines(const IncidenceBounds& incidence, const Side& side,
                                            const PerLight& normalToLight) const {
        const bool moving = lobe_ == Lobe::Fake && technique_.highlight == Highlight::Moving;
        if (!dropsHighlights_ || !bounded() || normalsAreFree()) {
            return kAllOnes;
        }
        if (lobe_ == Lobe::Mirror) {
            const bool unitLength = technique_.normalize == Normalize::Exact;
            const float shortest = unitLength ? 1 : std::max(side.normals.spread.cos, 0.0F);
            return boundMirrorToViewer(frame_.lights, incidence, side, shortest * shortest);
        }
        return lobe_ == Lobe::Half || moving ? boundNormalToHalf(frame_.lights, incidence, side,
                                                                 moving && technique_.viewer == Viewer::Local)
                                             : normalToLight;
    }

    /// Raises the bounds in `most` to cover one side of the cluster.
    void raise(Contributions& most, const IncidenceBounds& incidence, const Side& side,
               float vertexColor) const {
        const LightTable& lights = frame_.lights;
        const PerLight normalToLight = boundNormalToLight(lights, incidence, side);
        const PerLight cosines = highlightCosines(incidence, side, normalToLight);

        const bool lightsFromBehind =
            lobe_ == Lobe::Unknown || (bumped_ && technique_.selfShadow == SelfShadow::Off);
        const float slack = lightsFromBehind ? 2 : 2 * vectorError(technique_) + 1e-6F;
        const float leastDiffuse = normalsAreFree() || brightAtGrazing_ ? 1 : 0;
        const Material& material = draw_.material;
        const float ambient = largestMagnitude(material.ambient) * vertexColor;
        // An unbounded model can lose only the terms that are exactly zero.
        const float diffuse = bounded() ? largestMagnitude(material.diffuse) * vertexColor : 1;
        const float specular = !bounded() ? 1 : lobe_ == Lobe::None ? 0 : largestMagnitude(material.specular);
        const Falloff falloff = falloff_;
        for (std::size_t i = 0; i < lights.count; ++i) {
            const float cosine = normalToLight[i] + slack;
            const float arriving = incidence.strength[i] * lights.color[i];
            const float direct = cosine > 0 ? arriving : 0;
            const float base = incidence.strength[i] * lights.ambient[i] * ambient +
                               direct * diffuse * lesser(greater(cosine, leastDiffuse), 1);
            most.base[i] = greater(most.base[i], base);
            most.specular[i] = greater(most.specular[i], direct * specular * falloff.at(cosines[i]));
        }
    }

    /// Spends epsilon on the weakest terms.
    [[nodiscard]] ClusterLights choose(const Contributions& most, const IncidenceBounds& incidence) const {
        const std::size_t count = frame_.lights.count;
        // The margin covers the rounding of the bounds themselves.
        DroppableTerms terms(bounded() ? 0.999F * technique_.epsilon : 0);
        if (dropsHighlights_) {
            terms.append(count, [&](std::size_t i) { return std::pair(most.specular[i], most.specular[i]); });
        }
        if (dropsLights_) {
            terms.append(count, [&, paid = dropsHighlights_](std::size_t i) {
                const float base = most.base[i];
                const float whole = base + most.specular[i];
                return std::pair(whole, paid ? base : whole);
            });
        }
        const float rank = terms.affordableRank();

        ClusterLights result{true, frame_.allLights};
        if (dropsLights_) {
            result.lights =
                maskWhere(count, [&](std::size_t i) { return !(most.base[i] + most.specular[i] < rank); });
        }
        result.highlights = result.lights;
        if (dropsHighlights_) {
            result.highlights = maskWhere(count, [&](std::size_t i) { return !(most.specular[i] < rank); });
        }
        result.spotEdges = maskWhere(
            count, [&](std::size_t i) { return incidence.spotEdge[i] * incidence.strength[i] > 0; });
        result.spotEdges &= result.lights;
        return result;
    }

    const CullFrame& frame_;
    const Technique& technique_;
    const Draw& draw_;
    Placement placement_;
    Lobe lobe_;
    bool brightAtGrazing_;
    Falloff falloff_;
    bool bumped_;
    bool dropsLights_;
    bool dropsHighlights_;
};

}  // namespace

void LightCuller::beginFrame(const Frame& frame, Size size, const Technique& technique) {
    frame_.technique = technique;
    frame_.lights.assign(frame.lights);
    frame_.allLights = maskWhere(frame_.lights.count, [](std::size_t) { return true; });
    frame_.frustum = Frustum(frame, size);
    frame_.camera = frame.camera;
}

void LightCuller::cull(const Draw& draw, const Model& model, std::span<const Cluster> clusters,
                       std::span<ClusterLights> results) const {
    const DrawCuller culler(frame_, draw, model);
    std::transform(clusters.begin(), clusters.end(), results.begin(),
                   [&](const Cluster& cluster) { return culler.cull(cluster); });
}

}  // namespace shadelab
