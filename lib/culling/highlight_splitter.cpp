// Whole clusters whose lighting is nearly linear are kept as they are. The triangles of the rest are cut, in
// rounds, wherever GouraudErrorEstimator asks.
#include "culling/highlight_splitter.hpp"

#include "culling/gouraud_error.hpp"
#include "culling/light_culler.hpp"
#include "scene/adjacency.hpp"

namespace shadelab {

class HighlightSplitter::Work {
public:
    explicit Work(const Mesh& mesh)
        : clustered_(clusterMesh(mesh, kClusterTriangles)),
          culled_(clustered_.clusters.size()),
          uneven_(clustered_.clusters.size()),
          subdivider_(mesh) {
        for (const Cluster& cluster : clustered_.clusters) {
            const std::span<const std::uint32_t> indices = indicesOf(cluster);
            Coarseness most;
            for (std::uint32_t i = 0; i < indices.size(); ++i) {
                const std::uint32_t a = indices[i];
                const std::uint32_t b = indices[nextCorner(i)];
                most.edge = glm::max(most.edge, glm::abs(mesh.positions[a] - mesh.positions[b]));
                most.normalStep = std::max(most.normalStep, glm::distance(mesh.normals[a], mesh.normals[b]));
            }
            coarseness_.push_back(most);
        }
    }

    const Mesh& split(const Frame& frame, Size size, const Draw& draw, const Technique& technique,
                      const Model& model) {
        findHighlights(frame, size, draw, technique, model);
        const GouraudErrorEstimator estimator(culler_.frame().lights, frame.camera, size, draw.material,
                                              technique, model);
        openClusters(draw, estimator);
        const auto ask = [&](const Subdivider::Corners& vertices, std::uint32_t cluster) {
            const auto corners = shownSide(draw, vertices, frame.camera.position);
            return corners && uneven_[cluster] != LightMask{} ? estimator.cuts(*corners, uneven_[cluster])
                                                              : Cuts{};
        };
        int round = 0;
        while (round < kRounds && subdivider_.refine(ask)) {
            ++round;
        }
        return subdivider_.finish();
    }

private:
    static constexpr int kClusterTriangles = 32;
    static constexpr int kRounds = 8;

    /// The most, over a cluster's edges.
    struct Coarseness {
        glm::vec3 edge{0.0F};  ///< Along each axis.
        float normalStep = 0;
    };

    [[nodiscard]] std::span<const std::uint32_t> indicesOf(const Cluster& cluster) const {
        return std::span(clustered_.indices)
            .subspan(std::size_t{3} * cluster.firstTriangle, std::size_t{3} * cluster.triangleCount);
    }

    void findHighlights(const Frame& frame, Size size, const Draw& draw, const Technique& technique,
                        const Model& model) {
        search_ = technique;
        search_.cull = Cull::Both;
        search_.bump = Bump::Off;
        search_.epsilon = technique.threshold / 4;
        culler_.beginFrame(frame, size, search_);
        culler_.cull(draw, model, clustered_.clusters, culled_);
    }

    /// Starts the subdivision with the visible clusters, most of which need no test of their triangles.
    void openClusters(const Draw& draw, const GouraudErrorEstimator& estimator) {
        const Placement placement(draw);
        const glm::vec3 scale = axisScales(draw.world);
        subdivider_.reset();
        for (std::uint32_t i = 0; i < culled_.size(); ++i) {
            if (culled_[i].visible) {
                const PlacedCluster placed = placement.place(clustered_.clusters[i]);
                const float normalStep = lesser(coarseness_[i].normalStep * placement.distortion(), 2);
                uneven_[i] =
                    estimator.unevenLights(IncidenceBounds(culler_.frame().lights, placed), placed,
                                           glm::length(scale * coarseness_[i].edge), normalStep, culled_[i]);
                subdivider_.addTriangles(indicesOf(clustered_.clusters[i]), i, uneven_[i] != LightMask{});
            }
        }
    }

    /// A triangle in the world, with the normals of the side that the eye sees; nothing if that is culled.
    [[nodiscard]] std::optional<std::array<SurfacePoint, 3>> shownSide(const Draw& draw,
                                                                       const Subdivider::Corners& vertices,
                                                                       const glm::vec3& eye) const {
        const Mesh& mesh = subdivider_.mesh();
        std::array<SurfacePoint, 3> corners;
        for (std::size_t i = 0; i < 3; ++i) {
            corners[i] = {draw.world * glm::vec4(mesh.positions[vertices[i]], 1),
                          draw.normalMatrix * mesh.normals[vertices[i]]};
        }
        const glm::vec3 origin = corners[0].position;
        const glm::vec3 face = glm::cross(corners[1].position - origin, corners[2].position - origin);
        if ((glm::dot(face, eye - origin) > 0) != draw.mirrored) {
            return corners;
        }
        for (SurfacePoint& corner : corners) {
            corner.normal = -corner.normal;
        }
        return draw.cullsBackFaces ? std::nullopt : std::optional(corners);
    }

    ClusteredMesh clustered_;
    std::vector<Coarseness> coarseness_;
    std::vector<ClusterLights> culled_;
    std::vector<LightMask> uneven_;
    Technique search_;
    LightCuller culler_;
    Subdivider subdivider_;
};

HighlightSplitter::HighlightSplitter(const std::shared_ptr<const Mesh>& mesh)
    : work_(std::make_unique<Work>(*mesh)) {}

HighlightSplitter::~HighlightSplitter() = default;

const Mesh& HighlightSplitter::split(const Frame& frame, Size size, const Draw& draw,
                                     const Technique& technique, const Model& model) {
    return work_->split(frame, size, draw, technique, model);
}

}  // namespace shadelab
