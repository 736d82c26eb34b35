// What culling and splitting cost the CPU in each frame, on one thread, and what an environment costs once.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "bench/kernels/suite.hpp"
#include "culling/highlight_splitter.hpp"
#include "culling/light_culler.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::bench {
namespace {

void timeCulling(benchmark::State& state, const Scene& scene, int clusterTriangles) {
    const Frame frame = frameAt(scene, 0);
    const Technique technique = parseTechnique("blinn-phong,cull=both");
    std::vector<ClusteredMesh> meshes;
    std::vector<std::vector<ClusterLights>> results;
    for (const Draw& draw : frame.draws) {
        meshes.push_back(clusterMesh(*draw.mesh, clusterTriangles, draw.world));
        results.emplace_back(meshes.back().clusters.size());
    }
    LightCuller culler;
    for ([[maybe_unused]] const auto iteration : state) {
        culler.beginFrame(frame, scene.size, technique);
        for (std::size_t i = 0; i < meshes.size(); ++i) {
            culler.cull(frame.draws[i], *technique.model, meshes[i].clusters, results[i]);
        }
    }
}

void timeSplitting(benchmark::State& state, const Scene& scene) {
    const Frame frame = frameAt(scene, 0);
    const Technique technique = parseTechnique("blinn-phong,rate=split");
    std::vector<std::unique_ptr<HighlightSplitter>> splitters;
    splitters.reserve(frame.draws.size());
    for (const Draw& draw : frame.draws) {
        splitters.push_back(std::make_unique<HighlightSplitter>(draw.mesh));
    }
    for ([[maybe_unused]] const auto iteration : state) {
        for (std::size_t i = 0; i < splitters.size(); ++i) {
            splitters[i]->split(frame, scene.size, frame.draws[i], technique, *technique.model);
        }
    }
}

}  // namespace

void addAnalysisBenchmarks() {
    add("analysis/prefilter/1024x512", TimedBy::Wall, [](benchmark::State& state) {
        const FloatImage panorama({1024, 512}, glm::vec3(1));
        for ([[maybe_unused]] const auto iteration : state) {
            benchmark::DoNotOptimize(prepareEnvironment(panorama, ""));
        }
    });
    for (const int triangles : {16, 32, 64, 128}) {
        add(fmt::format("analysis/cull/hall/{}", triangles), TimedBy::Wall,
            [=](benchmark::State& state) { timeCulling(state, loadScene("hall"), triangles); });
    }
    for (const char* scene : {"coarse-sphere", "four-lights", "knot", "hall"}) {
        add(fmt::format("analysis/split/{}", scene), TimedBy::Wall,
            [=](benchmark::State& state) { timeSplitting(state, loadScene(scene)); });
    }
}

}  // namespace shadelab::bench
