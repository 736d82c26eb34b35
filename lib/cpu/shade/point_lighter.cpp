#include "cpu/shade/point_lighter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/thread_pool.hpp"
#include "cpu/shade/lighting.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

/// Few enough to stay in the second cache from one light to the next.
constexpr std::size_t kPointsInJob = std::size_t{512} * cpu::kMaxLanes;

const Technique& forPoints(const Technique& technique) {
    if (technique.model->unlit) {
        throw InputError("the unlit floor lights no points");
    }
    for (const char* name :
         {"normalize", "space", "bump", "self-shadow", "precision", "rate", "cull", "bake", "far"}) {
        const Option& option = *findOption(name);
        if (option.get(technique) != option.get(Technique())) {
            throw InputError(fmt::format("{}={} is for drawing frames, not for lighting separate points",
                                         name, option.get(technique)));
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

void addEveryLight(const cpu::Lighting& lighting, const cpu::BoundMaterial& bound, cpu::PointJob job) {
    // A black light stands in for none, so that the emissive colour is written.
    job.light.color = glm::vec3(0);
    for (std::size_t index = 0; index < std::max<std::size_t>(lighting.lights.size(), 1); ++index) {
        job.light = lighting.lights.empty() ? job.light : lighting.lights[index];
        job.isFirst = index == 0;
        bound.model().kernels.points(bound.uniforms(), job);
    }
}

/// Lights fewer points than fill a vector, through copies that are long enough.
void lightLastPoints(const cpu::Lighting& lighting, const cpu::BoundMaterial& bound, cpu::PointJob job,
                     std::size_t count) {
    using Padded = std::array<std::array<float, cpu::kMaxLanes>, 3>;
    Padded positions{};
    Padded normals{};
    Padded colors{};
    const std::array<float*, 3> results = job.colors;
    for (int axis = 0; axis < 3; ++axis) {
        std::copy_n(std::exchange(job.positions[axis], positions[axis].data()), count,
                    positions[axis].begin());
        std::copy_n(std::exchange(job.normals[axis], normals[axis].data()), count, normals[axis].begin());
        job.colors[axis] = colors[axis].data();
    }
    job.count = cpu::kMaxLanes;
    addEveryLight(lighting, bound, job);
    for (int axis = 0; axis < 3; ++axis) {
        std::copy_n(colors[axis].begin(), count, results[axis]);
    }
}

}  // namespace

struct PointLighter::State {
    State(const Technique& technique, int threads) : lighting({}, forPoints(technique)), pool(threads) {}

    cpu::Lighting lighting;
    cpu::BoundMaterial bound;
    ThreadPool pool;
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
    cpu::BoundMaterial& bound = state_->bound;
    bound.set(lighting, *lighting.technique.model, material);
    const auto jobOf = [&](std::size_t first, std::size_t count) {
        const bool isInfinite = lighting.technique.viewer == Viewer::Infinite;
        return cpu::PointJob{.positions = from(points.positions, first),
                             .normals = from(points.normals, first),
                             .colors = from(colors, first),
                             .count = count,
                             .viewer = isInfinite ? lighting.toInfiniteViewer : lighting.eye,
                             .isViewerInfinite = isInfinite,
                             .movesHighlight = bound.model().movesHighlight,
                             .ambient = material.ambient,
                             .emissive = material.emissive};
    };
    const std::size_t whole = total - total % cpu::kMaxLanes;
    state_->pool.forEach((whole + kPointsInJob - 1) / kPointsInJob, [&](std::size_t job, int /*worker*/) {
        const std::size_t first = job * kPointsInJob;
        addEveryLight(lighting, bound, jobOf(first, std::min(kPointsInJob, whole - first)));
    });
    if (whole < total) {
        lightLastPoints(lighting, bound, jobOf(whole, 0), total - whole);
    }
}

}  // namespace shadelab
