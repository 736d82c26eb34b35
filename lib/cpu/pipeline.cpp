// A frame on the CPU has three parallel stages: vertices are transformed (and lit, at vertex rates),
// triangles are sorted into screen tiles, and each tile is rasterized and shaded by one thread.
#include "cpu/pipeline.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "cpu/shade/vertex_shader.hpp"
#include "cpu/tile_renderer.hpp"
#include "culling/bake_stamp.hpp"
#include "culling/occlusion.hpp"
#include "render/checks.hpp"

namespace shadelab::cpu {
namespace {

/// Items of one draw that one thread takes at a time.
struct Job {
    PreparedDraw* draw;
    std::size_t first;
    std::size_t end;
};

struct Worker {
    explicit Worker(const FrameState& state) : vertices(state), tiles(state) {}

    VertexShader vertices;
    TileRenderer tiles;
    std::uint64_t litSites = 0;
};

void storeVisibility(PreparedDraw& draw, const std::vector<LightMask>& seen, std::size_t lights) {
    draw.visibility.assign((lights + 3) / 4, Varying(draw.siteCount()));
    for (std::size_t light = 0; light < lights; ++light) {
        for (std::size_t site = 0; site < draw.siteCount(); ++site) {
            // A flat triangle is lit by every light that reaches one of its corners.
            const float share =
                atSite(draw, site, [&](std::size_t vertex) { return seen[vertex].has(light) ? 1.0F : 0.0F; });
            draw.visibility[light / 4][site][static_cast<int>(light % 4)] = share > 0 ? 1.0F : 0.0F;
        }
    }
}

class CpuPipeline final : public Pipeline {
public:
    CpuPipeline(Device& device, const Technique& technique, const RenderSettings& settings)
        : device_(device),
          state_(device.kernels, technique, settings),
          bins_(state_, device.pool.size()),
          image_(settings.size),
          workers_(device.pool.size()) {
        for (std::unique_ptr<Worker>& worker : workers_) {
            worker = std::make_unique<Worker>(state_);
        }
    }

    void draw(const Frame& frame) override { render(frame, false); }
    void finish() override {}
    Image read() override { return image_; }
    FrameCounts count(const Frame& frame) override { return render(frame, true); }
    void retune(const Technique& technique) override {
        // Draws point at the models, so those stay.
        Technique retuned = technique;
        retuned.model = state_.technique().model;
        retuned.farModel = state_.technique().farModel;
        state_.lighting.technique = std::move(retuned);
    }
    [[nodiscard]] const RenderSettings& settings() const override { return state_.settings; }

private:
    FrameCounts render(const Frame& frame, bool counting) {
        state_.counting = counting;
        checkDrawable(state_.technique(), frame);
        prepareDraws(frame);
        const Technique& technique = state_.technique();
        if (technique.bake != Bake::Off) {
            bake(frame);
        }
        if (listsLights(technique)) {
            cullLights(frame);
        }
        if (technique.rate == Rate::Split) {
            splitHighlights(frame);
        }
        transformVertices();
        // Only blending needs an order.
        order_.clear();
        if (std::ranges::any_of(draws_, [](const auto& draw) { return draw->features.blends(); })) {
            sortDraws(frame, order_);
        }
        bins_.sort(draws_, order_, device_.pool);
        if (lightsVertices(technique)) {
            forEachBatch([](const PreparedDraw& draw) { return draw.lightsEachPixel ? 0 : draw.siteCount(); },
                         [](Worker& worker, const VertexBatch& batch) {
                             worker.litSites += worker.vertices.light(batch);
                         });
        }
        device_.pool.forEach(bins_.tileCount(), [&](std::size_t tile, int worker) {
            workers_[worker]->tiles.render(bins_, tile, image_);
        });

        FrameCounts counts;
        for (const std::unique_ptr<Worker>& worker : workers_) {
            worker->tiles.takeCounts(counts);
            counts.litSamples += std::exchange(worker->litSites, 0);
        }
        return counts;
    }

    void prepareDraws(const Frame& frame) {
        if (state_.technique().space == Space::Tangent && frame.lights.size() > kMaxTangentSpaceLights) {
            throw InputError(
                fmt::format("space=tangent takes at most {} lights on the CPU, and the scene has {}",
                            kMaxTangentSpaceLights, frame.lights.size()));
        }
        const bool lit = showsLight(state_.settings.view);
        state_.view = View(frame, state_.settings.size);
        state_.background = lit ? frame.background : glm::vec3(0);
        state_.encoding = lit ? frame.encoding : Encoding::Linear;
        state_.tone = lit ? frame.tone : ToneMapping();
        state_.showsEnvironment = lit && frame.environment.isShown();
        state_.lighting.place(frame.lights, frame.camera);
        state_.lighting.environment = EnvironmentInputs(frame.environment);

        draws_.resize(frame.draws.size());
        std::uint32_t surfaces = 0;
        for (std::size_t index = 0; index < draws_.size(); ++index) {
            if (!draws_[index]) {
                draws_[index] = std::make_unique<PreparedDraw>();
            }
            PreparedDraw& draw = *draws_[index];
            draw.update(state_, frame, frame.draws[index], geometries_, device_.textures);
            draw.firstSurface = surfaces;
            surfaces += draw.geometry().smoothSurfaceCount;
        }
    }

    /// Divides each draw's countOf(draw) items among the threads, `size` at a time.
    template <typename CountOf, typename Work>
    void forEachJob(std::size_t size, const CountOf& countOf, const Work& work) {
        jobs_.clear();
        for (const std::unique_ptr<PreparedDraw>& draw : draws_) {
            const std::size_t count = countOf(*draw);
            for (std::size_t first = 0; first < count; first += size) {
                jobs_.push_back({draw.get(), first, std::min(first + size, count)});
            }
        }
        device_.pool.forEach(jobs_.size(),
                             [&](std::size_t job, int worker) { work(*workers_[worker], jobs_[job]); });
    }

    template <typename CountOf, typename Work>
    void forEachBatch(const CountOf& countOf, const Work& work) {
        forEachJob(std::size_t{8} * kBatch, countOf, [&](Worker& worker, const Job& job) {
            for (std::size_t first = job.first; first < job.end; first += kBatch) {
                work(worker,
                     {*job.draw, first, static_cast<int>(std::min<std::size_t>(kBatch, job.end - first))});
            }
        });
    }

    void bake(const Frame& frame) {
        const std::uint64_t stamp = bakeStamp(frame);
        if (stamp != bakeStamp_) {
            bakeStamp_ = stamp;
            occluders_ =
                state_.technique().bake == Bake::Occlusion ? std::make_unique<Occluders>(frame) : nullptr;
            for (const std::unique_ptr<PreparedDraw>& draw : draws_) {
                draw->bakedModel = nullptr;
            }
        }
        // The far model changes the baked light, but not the visibility of lights.
        forEachJob(
            1,
            [](const PreparedDraw& draw) {
                return draw.features.shadowed && draw.bakedModel == nullptr ? 1 : 0;
            },
            [&](Worker& /*worker*/, const Job& job) {
                PreparedDraw& draw = *job.draw;
                storeVisibility(draw, occluders_->visibility(*draw.draw, *draw.mesh, frame.lights),
                                frame.lights.size());
            });
        const auto staleSites = [](PreparedDraw& draw) -> std::size_t {
            if (std::exchange(draw.bakedModel, draw.features.model) == draw.features.model ||
                !draw.features.baked) {
                return 0;
            }
            draw.baked.fill(Varying(draw.siteCount() + kMaxLanes));
            return draw.siteCount();
        };
        forEachBatch(staleSites,
                     [](Worker& worker, const VertexBatch& batch) { worker.vertices.bake(batch); });
    }

    void cullLights(const Frame& frame) {
        culler_.beginFrame(frame, state_.settings.size, state_.technique());
        constexpr std::size_t kClustersInJob = 32;
        forEachJob(
            kClustersInJob, [](const PreparedDraw& draw) { return draw.clusterLights.size(); },
            [&](Worker& /*worker*/, const Job& job) {
                PreparedDraw& draw = *job.draw;
                const std::size_t count = job.end - job.first;
                culler_.cull(*draw.draw, *draw.features.model,
                             std::span(draw.geometry().clustered.clusters).subspan(job.first, count),
                             std::span(draw.clusterLights).subspan(job.first, count));
            });
    }

    void splitHighlights(const Frame& frame) {
        device_.pool.forEach(draws_.size(), [&](std::size_t index, int /*worker*/) {
            PreparedDraw& draw = *draws_[index];
            draw.mesh = &draw.splitter->split(frame, state_.settings.size, *draw.draw, state_.technique(),
                                              *draw.features.model);
            draw.indices = draw.mesh->indices;
            draw.allClusters = {};
            for (const ClusterLights& lights : draw.clusterLights) {
                merge(draw.allClusters, lights);
            }
        });
    }

    void transformVertices() {
        for (const std::unique_ptr<PreparedDraw>& draw : draws_) {
            draw->allocate(state_);
        }
        forEachBatch([](const PreparedDraw& draw) { return draw.mesh->positions.size(); },
                     [](Worker& worker, const VertexBatch& batch) { worker.vertices.transform(batch); });
    }

    Device& device_;
    FrameState state_;
    GeometryCache geometries_;
    std::vector<std::unique_ptr<PreparedDraw>> draws_;
    std::vector<std::size_t> order_;
    LightCuller culler_;
    std::optional<std::uint64_t> bakeStamp_;
    std::unique_ptr<Occluders> occluders_;
    Bins bins_;
    Image image_;
    std::vector<std::unique_ptr<Worker>> workers_;
    std::vector<Job> jobs_;
};

}  // namespace

std::unique_ptr<Pipeline> createPipeline(Device& device, const Technique& technique,
                                         const RenderSettings& settings) {
    return std::make_unique<CpuPipeline>(device, technique, settings);
}

}  // namespace shadelab::cpu
