#include "estimate/estimator.hpp"

#include <numeric>

#include <set>
#include "core/error.hpp"
#include "estimate/work_counter.hpp"

namespace shadelab {

void PassCost::price(const Gpu& gpu) {
    unitMs = {};
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        unitMs[static_cast<std::size_t>(kWorkRows[kind].unit)] +=
            1e-9 * work.values[kind] * gpu.picoseconds.values[kind];
    }
    const std::span shared = std::span(unitMs).first(static_cast<std::size_t>(GpuUnit::Overhead));
    ms = unitMs.back() +
         std::lerp(std::accumulate(shared.begin(), shared.end(), 0.0), std::ranges::max(shared), gpu.overlap);
}

std::string_view PassCost::limitedBy() const {
    return kGpuUnitNames[std::ranges::max_element(unitMs) - unitMs.begin()];
}

double FrameCost::ms() const {
    return std::accumulate(passes.begin(), passes.end(), 0.0,
                           [](double sum, const PassCost& pass) { return sum + pass.ms; });
}

double FrameCost::busyMs(GpuUnit unit) const {
    return std::accumulate(passes.begin(), passes.end(), 0.0, [&](double sum, const PassCost& pass) {
        return sum + pass.unitMs[static_cast<std::size_t>(unit)];
    });
}

std::string_view FrameCost::limitedBy() const {
    PassCost whole;
    for (std::size_t unit = 0; unit < whole.unitMs.size(); ++unit) {
        whole.unitMs[unit] = busyMs(static_cast<GpuUnit>(unit));
    }
    return whole.limitedBy();
}

Timing FrameCost::asTiming(std::optional<double> referenceMs) const {
    // A smaller difference says nothing of the real GPU.
    constexpr double kLeastDifference = 1.01;
    const double time = ms();
    const double speedup = referenceMs.value_or(time) / time;
    return {.medianMs = {time, time, time},
            .speedup = {speedup, speedup, speedup},
            .verdict = referenceMs
                           ? verdictOf({speedup, speedup / kLeastDifference, speedup * kLeastDifference})
                           : Verdict::Reference,
            .limitedBy = std::string(limitedBy())};
}

FrameCost Estimator::estimate(Pipeline& pipeline, const Frame& frame) {
    // A search compiles hundreds of programs, and needs few of them again.
    constexpr std::size_t kMostKept = 64;
    if (programs_.size() > kMostKept) {
        programs_.clear();
    }
    WorkCounter counter(*gpu_, pipeline.settings().msaa, [&](const ShaderSources& sources) {
        std::shared_ptr<CompiledProgram>& program = programs_[{sources.vertex.text, sources.fragment.text}];
        return program ? program : program = std::make_shared<CompiledProgram>(sources, gpu_->traits);
    });
    pipeline.inspect(frame, counter);
    FrameCost cost{std::move(counter).passes()};
    for (PassCost& pass : cost.passes) {
        pass.price(*gpu_);
    }
    return cost;
}

std::pair<Frame, FrameCost> Estimator::typicalFrame(Pipeline& pipeline, std::span<const Frame> frames) {
    std::vector<std::pair<Frame, FrameCost>> costs;
    for (const std::size_t index : std::set<std::size_t>{0, frames.size() / 2, frames.size() - 1}) {
        costs.emplace_back(frames[index], estimate(pipeline, frames[index]));
    }
    std::ranges::stable_sort(costs, {}, [](const auto& item) { return item.second.ms(); });
    return std::move(costs[(costs.size() - 1) / 2]);
}

void requireInspection(const Renderer& renderer) {
    if (renderer.device().kind != RendererKind::Gl) {
        throw InputError("an estimate for a GPU counts what OpenGL draws; leave out --renderer cpu");
    }
}

}  // namespace shadelab
