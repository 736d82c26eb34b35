// Kotsarenko, Andrade and Ramos's third experiment: a million points under one light.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <memory>
#include <numbers>
#include <random>

#include "bench/kernels/suite.hpp"
#include "core/thread_pool.hpp"
#include "cpu/shade/point_lighter.hpp"

namespace shadelab::bench {
namespace {

constexpr std::size_t kPoints = 1'000'000;
constexpr std::size_t kPointsInPart = 8'000;

struct Arrays {
    std::vector<float> x = std::vector<float>(kPoints);
    std::vector<float> y = x;
    std::vector<float> z = x;

    [[nodiscard]] glm::vec3 at(std::size_t i) const { return {x[i], y[i], z[i]}; }
    void set(std::size_t i, const glm::vec3& value) {
        x[i] = value.x;
        y[i] = value.y;
        z[i] = value.z;
    }
};

struct Cloud {
    Cloud() {
        std::mt19937 random(1);
        std::normal_distribution<float> normal;
        for (std::size_t i = 0; i < kPoints; ++i) {
            positions.set(i, {normal(random), normal(random), normal(random)});
            normals.set(i, glm::normalize(glm::vec3{normal(random), normal(random), normal(random)}));
        }
    }

    Arrays positions;
    Arrays normals;
    Arrays colors;
    Material material = {.diffuse = {0.8F, 0.5F, 0.3F}};
    PlacedLight light = {{}, {4, 6, 8}};
    Camera camera;
};

Cloud& theCloud() {
    static Cloud cloud;
    return cloud;
}

enum class ScalarModel { Phong, Fake, FastFake };

/// The loop that one would write by hand for this light. It skips the highlight of a point that faces away.
template <ScalarModel kModel>
void lightOneByOne(Cloud& cloud, std::size_t first) {
    for (std::size_t i = first; i < first + kPointsInPart; ++i) {
        const glm::vec3 position = cloud.positions.at(i);
        const glm::vec3 N = cloud.normals.at(i);
        const glm::vec3 L = glm::normalize(cloud.light.position - position);
        float diffuse = std::clamp(glm::dot(N, L), 0.0F, 1.0F);
        float specular = 0;
        if (diffuse > 0 && kModel == ScalarModel::Phong) {
            const glm::vec3 V = glm::normalize(cloud.camera.position - position);
            specular = std::pow(std::max(glm::dot(glm::reflect(-L, N), V), 0.0F), cloud.material.shininess);
        } else if (diffuse > 0 && kModel == ScalarModel::Fake) {
            diffuse = 1 - std::acos(diffuse) * (2 / std::numbers::pi_v<float>);
            specular = std::clamp(0.2F / (1 - diffuse) - 0.5F, 0.0F, 1.0F);
        } else if (diffuse > 0) {
            specular = std::clamp(0.2F / (1 - std::max(diffuse - 0.5F, 0.0F) * 1.8F) - 0.5F, 0.0F, 1.0F);
        }
        const glm::vec3 color =
            cloud.light.color * (cloud.material.diffuse * diffuse + cloud.material.specular * specular);
        cloud.colors.set(i, glm::min(color, 1.0F));
    }
}

/// Reads and writes the same nine arrays, in one pass, and computes next to nothing.
void moveData(Cloud& cloud, std::size_t first) {
    constexpr std::size_t kBlock = 16;
    const auto addBlock = [](const float* a, const float* b, float* sum) {
        // Local copies cannot overlap, so the compiler uses vectors.
        std::array<float, kBlock> block{};
        for (std::size_t i = 0; i < kBlock; ++i) {
            block[i] = a[i] + b[i];
        }
        std::copy(block.begin(), block.end(), sum);
    };
    for (std::size_t i = first; i < first + kPointsInPart; i += kBlock) {
        addBlock(&cloud.positions.x[i], &cloud.normals.x[i], &cloud.colors.x[i]);
        addBlock(&cloud.positions.y[i], &cloud.normals.y[i], &cloud.colors.y[i]);
        addBlock(&cloud.positions.z[i], &cloud.normals.z[i], &cloud.colors.z[i]);
    }
}

using Loop = void (*)(Cloud&, std::size_t first);

Contender looping(Loop loop, int threads) {
    return {[loop, pool = std::make_shared<ThreadPool>(threads), &cloud = theCloud()](int /*round*/) {
        pool->forEach(kPoints / kPointsInPart,
                      [&](std::size_t part, int /*worker*/) { loop(cloud, part * kPointsInPart); });
    }};
}

Contender batched(const std::string& model, int threads) {
    return {[lighter = std::make_shared<PointLighter>(parseTechnique(model), threads),
             &cloud = theCloud()](int /*round*/) {
        const Points points = {{cloud.positions.x, cloud.positions.y, cloud.positions.z},
                               {cloud.normals.x, cloud.normals.y, cloud.normals.z}};
        lighter->light(points, cloud.material, {&cloud.light, 1}, cloud.camera,
                       {cloud.colors.x, cloud.colors.y, cloud.colors.z});
    }};
}

void timePoints(benchmark::State& state, const Contender& contender) {
    for ([[maybe_unused]] const auto iteration : state) {
        contender.run(0);
    }
    state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(kPoints));
}

/// A ratio means nothing unless both sides compute the same.
void requireSameColors(const Contender& a, const Contender& b) {
    a.run(0);
    const std::vector<float> first = theCloud().colors.x;
    b.run(0);
    if (!std::equal(first.begin(), first.end(), theCloud().colors.x.begin(),
                    [](float x, float y) { return std::abs(x - y) < 2e-3F; })) {
        throw std::runtime_error("the scalar loop and the kernel disagree");
    }
}

}  // namespace

void addPointBenchmarks() {
    const std::array<std::pair<std::string, Loop>, 3> models = {
        {{"phong", lightOneByOne<ScalarModel::Phong>},
         {"fake", lightOneByOne<ScalarModel::Fake>},
         {"fast-fake", lightOneByOne<ScalarModel::FastFake>}}};
    for (const int threads : {1, 2, 64}) {
        for (const auto& model : models) {
            add(fmt::format("points/{}/scalar/threads:{}", model.first, threads), TimedBy::Wall,
                [=](benchmark::State& state) { timePoints(state, looping(model.second, threads)); });
            add(fmt::format("points/{}/simd/threads:{}", model.first, threads), TimedBy::Wall,
                [=](benchmark::State& state) { timePoints(state, batched(model.first, threads)); });
        }
        add(fmt::format("points/move-data/threads:{}", threads), TimedBy::Wall,
            [=](benchmark::State& state) { timePoints(state, looping(moveData, threads)); });
    }
    for (const auto& model : models) {
        add(fmt::format("ratio/points/{}/simd-over-scalar", model.first), TimedBy::Pairs,
            [=](benchmark::State& state) {
                requireSameColors(looping(model.second, 1), batched(model.first, 1));
                compare(state, looping(model.second, 1), batched(model.first, 1));
            });
    }
    add("ratio/points/fast-fake/simd-over-move-data", TimedBy::Pairs,
        [](benchmark::State& state) { compare(state, looping(moveData, 1), batched("fast-fake", 1)); });
}

}  // namespace shadelab::bench
