#include "cpu/cpu_renderer.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/warning.hpp"
#include "cpu/pipeline.hpp"
#include "render/checks.hpp"

namespace shadelab::cpu {
namespace {

/// The nearest settings that this renderer supports.
RenderSettings granted(const RenderSettings& asked) {
    RenderSettings settings = fitted(asked, kMaxSamples, limits::kOutputSide);
    if (settings.msaa > 1 && settings.msaa < kMaxSamples) {
        warn(fmt::format("the CPU renderer has no {}x MSAA; using {}x", settings.msaa, kMaxSamples));
        settings.msaa = kMaxSamples;
    }
    return settings;
}

void appendReflectances(LightAccumulator& accumulator, const Lighting& lighting, const BoundMaterial& bound,
                        std::span<const Directions> directions, std::vector<glm::vec3>& results) {
    const PreparedLight white = {{{.type = LightType::Directional}}};
    Samples& samples = accumulator.samples;
    samples.count = static_cast<int>(directions.size());
    accumulator.computeIncidence(white);
    for (int i = 0; i < samples.count; ++i) {
        samples.normal.set(i, directions[i].normal);
        samples.toLight.set(i, directions[i].toLight);
        samples.toViewer.set(i, directions[i].toViewer);
    }
    lighting.kernels.lights.computeHalfVectors(samples);
    accumulator.begin(bound, {.givenVectors = true});
    accumulator.prepareVectors(white, {});
    accumulator.add(white, {});
    for (int i = 0; i < samples.count; ++i) {
        results.push_back(accumulator.sums.plain.at(i));
    }
}

class CpuRenderer final : public Renderer {
public:
    explicit CpuRenderer(int threads) : device_(threads) {}

    [[nodiscard]] DeviceInfo device() const override {
        return {.kind = RendererKind::Cpu,
                .name = "CPU renderer",
                .vendor = "shadelab",
                .driver = device_.kernels.vectors.instructionSet(),
                .threads = device_.pool.size(),
                .maxSamples = kMaxSamples,
                .maxTextureSide = limits::kImageSide,
                .maxTangentSpaceLights = kMaxTangentSpaceLights,
                .isSoftware = true};
    }

    std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                             const RenderSettings& settings) override {
        return cpu::createPipeline(device_, technique, granted(settings));
    }

    std::vector<glm::vec3> reflectance(const Technique& technique, const Material& material,
                                       std::span<const Directions> directions) override {
        const Lighting lighting(device_.kernels, technique);
        if (technique.model->unlit) {
            throw InputError("the unlit floor has no reflectance");
        }
        BoundMaterial bound;
        bound.set(lighting, *technique.model, material);
        const auto accumulator = std::make_unique<LightAccumulator>(lighting);
        std::vector<glm::vec3> results;
        results.reserve(directions.size());
        for (std::size_t first = 0; first < directions.size(); first += kBatch) {
            const std::size_t count = std::min<std::size_t>(kBatch, directions.size() - first);
            appendReflectances(*accumulator, lighting, bound, directions.subspan(first, count), results);
        }
        return results;
    }

    /// Drawing is over when draw() returns, so wall time is the only clock.
    std::vector<std::unique_ptr<FrameClock>> createClocks() override { return {}; }

private:
    Device device_;
};

}  // namespace
}  // namespace shadelab::cpu

namespace shadelab {

std::unique_ptr<Renderer> createCpuRenderer(int threads) {
    return std::make_unique<cpu::CpuRenderer>(threads);
}

}  // namespace shadelab
