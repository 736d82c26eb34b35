#include "cpu/point_lighter.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/thread_pool.hpp"
#include "cpu/lighter.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

/// Enough that a thread streams through memory between two visits to the pool.
constexpr std::size_t kPointsInJob = std::size_t{128} * cpu::kBatch;

const Technique& forPoints(const Technique& technique) {
    if (isUnlit(*technique.model)) {
        throw InputError("the unlit floor lights no points");
    }
    for (const char* name : {"normalize", "space", "bump", "self-shadow", "rate", "cull", "bake", "far"}) {
        const Option& option = *findOption(name);
        if (option.get(technique) != option.get(Technique())) {
            throw InputError(fmt::format("{}={} needs a mesh, and means nothing for separate points", name,
                                         option.get(technique)));
        }
    }
    return technique;
}

template <typename Number>
bool allHave(const Components<Number>& arrays, std::size_t size) {
    return arrays.x.size() == size && arrays.y.size() == size && arrays.z.size() == size;
}

template <typename Number>
std::array<Number*, 3> from(const Components<Number>& arrays, std::size_t first) {
    return {&arrays.x[first], &arrays.y[first], &arrays.z[first]};
}

}  // namespace

struct PointLighter::State {
    State(const Technique& technique, int threads) : lighting({}, forPoints(technique)), pool(threads) {
        for (int worker = 0; worker < pool.size(); ++worker) {
            lighters.push_back(std::make_unique<cpu::Lighter>(lighting));
        }
    }

    cpu::Lighting lighting;
    cpu::Finish finish;
    ThreadPool pool;
    std::vector<std::unique_ptr<cpu::Lighter>> lighters;
};

PointLighter::PointLighter(const Technique& technique, int threads)
    : state_(std::make_unique<State>(technique, threads)) {}

PointLighter::~PointLighter() = default;

void PointLighter::light(const Points& points, const Material& material, std::span<const PlacedLight> lights,
                         const Camera& camera, const Components<float>& colors) {
    const std::size_t total = colors.x.size();
    if (!allHave(points.positions, total) || !allHave(points.normals, total) || !allHave(colors, total)) {
        throw InputError("the arrays of positions, normals and colours differ in length");
    }
    cpu::Lighting& lighting = state_->lighting;
    lighting.place(lights, camera);
    state_->finish.set(lighting, *lighting.technique.model, material);
    const cpu::VectorKernels& vectors = lighting.kernels.vectors;
    state_->pool.forEach((total + kPointsInJob - 1) / kPointsInJob, [&](std::size_t job, int worker) {
        cpu::Lighter& lighter = *state_->lighters[worker];
        const std::size_t end = std::min(total, (job + 1) * kPointsInJob);
        for (std::size_t first = job * kPointsInJob; first < end; first += cpu::kBatch) {
            const auto count = static_cast<int>(std::min<std::size_t>(cpu::kBatch, end - first));
            lighter.samples.count = count;
            vectors.loadComponents(count, from(points.positions, first), lighter.samples.position);
            vectors.loadComponents(count, from(points.normals, first), lighter.samples.normal);
            lighter.begin(state_->finish);
            for (const cpu::ReadyLight& light : lighting.lights) {
                lighter.addLight(light);
            }
            lighter.addGlow(material.emissive);
            vectors.storeClamped(count, lighter.sums.plain, from(colors, first));
        }
    });
}

}  // namespace shadelab
