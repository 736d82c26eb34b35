#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <new>

#include "culling/highlight_splitter.hpp"
#include "culling/light_culler.hpp"
#include "culling/refinement.hpp"
#include "tests/culling/fixtures.hpp"

namespace {
std::atomic<std::size_t> allocationCount = 0;
}

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
    ++allocationCount;
    return std::malloc(bytes + 1);
}

void* operator new(std::size_t bytes) {
    void* memory = operator new(bytes, std::nothrow);
    return memory != nullptr ? memory : throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
    std::free(memory);
}

void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
    std::free(memory);
}

namespace shadelab {
namespace {

TEST(Allocation, HappensInTheFirstFrameOnly) {
    const Frame frame = frameOf({meshNode(shapeMesh(ShapeKind::Sphere, 12, 6)), lightNode({1, 2, 5})});
    const Draw& draw = frame.draws[0];
    const Technique technique = parseTechnique("phong,power=schlick-modified,rate=split,cull=both");
    const ClusteredMesh clustered = clusterMesh(*draw.mesh, 8);
    std::vector<ClusterLights> results(clustered.clusters.size());
    LightCuller culler;
    HighlightSplitter splitter(draw.mesh);
    Fineness fineness;
    const auto allocationsInFrame = [&] {
        const std::size_t before = allocationCount;
        culler.beginFrame(frame, {512, 512}, technique);
        culler.cull(draw, *technique.model, clustered.clusters, results);
        splitter.split(frame, {512, 512}, draw, technique, *technique.model);
        findFineness(frame, draw, *technique.model, technique.deviation, fineness);
        return allocationCount - before;
    };
    EXPECT_GT(allocationsInFrame(), 0U);
    EXPECT_EQ(allocationsInFrame(), 0U);
}

}  // namespace
}  // namespace shadelab
