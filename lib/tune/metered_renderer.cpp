#include "tune/metered_renderer.hpp"

#include "estimate/compiled_program.hpp"
#include "estimate/estimator.hpp"

namespace shadelab {
namespace {

constexpr double kMsToComparePixel = 1.2e-4;
constexpr double kMsToEstimate = 40;

/// Round figures for two slow cores.
std::shared_ptr<const Gpu> slowSoftwareRenderer() {
    Gpu gpu{.traits = {.wave = {4, 2}, .packsQuads = false, .skipsBranches = false}};
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        const auto work = static_cast<Work>(kind);
        gpu.picoseconds[work] = work >= Work::Exponential && work <= Work::Sine ? 600
                                : kWorkRows[kind].unit == GpuUnit::Texture      ? 6000
                                : kWorkRows[kind].unit == GpuUnit::Fill         ? 3000
                                : work == Work::Triangle                        ? 200'000
                                                                                : 55;
    }
    return std::make_shared<const Gpu>(std::move(gpu));
}

/// Of the reference's time for each pixel.
double shareOfPixels(const Technique& technique) {
    return technique.model->records          ? 2
           : technique.rate == Rate::Pixel   ? 1
           : technique.rate == Rate::Quarter ? 0.15
                                             : 0.5;
}

}  // namespace

class MeteredRenderer::MeteredPipeline final : public Pipeline {
public:
    MeteredPipeline(std::unique_ptr<Pipeline> inner, const Technique& technique, MeteredRenderer& meter)
        : inner_(std::move(inner)),
          meter_(meter),
          pixels_(static_cast<double>(inner_->settings().size.area())),
          frameMs_(1 + pixels_ * meter.msPerPixel_ * shareOfPixels(technique)) {}

    void catchUp(const Frame& frame, const Progress& progress) override { inner_->catchUp(frame, progress); }
    void draw(const Frame& frame) override { charged(frameMs_).draw(frame); }
    [[nodiscard]] std::vector<std::string> passes() const override { return inner_->passes(); }
    void drawPasses(const Frame& frame, std::size_t count) override {
        charged(frameMs_).drawPasses(frame, count);
    }
    void finish() override { inner_->finish(); }
    Image read() override { return charged(pixels_ * kMsToComparePixel).read(); }
    FrameCounts count(const Frame& frame) override { return charged(frameMs_).count(frame); }
    Recording record(const Frame& frame) override {
        return charged(frameMs_ + pixels_ * kMsToComparePixel).record(frame);
    }
    glm::vec4 recordAgain(const Frame& frame, std::size_t unit, glm::ivec2 pixel) override {
        return inner_->recordAgain(frame, unit, pixel);
    }
    void inspect(const Frame& frame, FrameInspector& inspector) override {
        charged(kMsToEstimate + frameMs_ / 2).inspect(frame, inspector);
    }
    void retune(const Technique& technique) override { inner_->retune(technique); }
    [[nodiscard]] const RenderSettings& settings() const override { return inner_->settings(); }

private:
    Pipeline& charged(double ms) {
        meter_.meteredMs_ += ms;
        return *inner_;
    }

    std::unique_ptr<Pipeline> inner_;
    MeteredRenderer& meter_;
    double pixels_;
    double frameMs_;
};

MeteredRenderer::MeteredRenderer(Renderer& inner, const Technique& reference, const Frame& frame,
                                 const RenderSettings& settings, double budgetSeconds,
                                 const WallTime& realClock)
    : inner_(inner), real_(realClock), budgetMs_(1000 * budgetSeconds) {
    constexpr double kMsToCompileInstruction = 0.05;
    const FrameCost cost =
        Estimator(slowSoftwareRenderer()).estimate(*inner.createPipeline(reference, settings), frame);
    msPerPixel_ = cost.ms() / static_cast<double>(settings.size.area());
    // The options of a model add passes and tables, and unroll its loop over the lights.
    if (!reference.model->is<WholeShader>()) {
        msToCompile_ = 40 + 15 * static_cast<double>(frame.lights.size());
    }
    for (const PassCost& pass : cost.passes) {
        for (const auto& [stage, times] : pass.picosecondsByOrigin) {
            msToCompile_ += 5 + kMsToCompileInstruction * static_cast<double>(stage->charges.size());
        }
    }
}

std::unique_ptr<Pipeline> MeteredRenderer::createPipeline(const Technique& technique,
                                                          const RenderSettings& settings) {
    meteredMs_ += msToCompile_;
    return std::make_unique<MeteredPipeline>(inner_.createPipeline(technique, settings), technique, *this);
}

double MeteredRenderer::milliseconds() {
    // From this share of the budget on, the real clock runs from the start of the budget to its end.
    constexpr double kLate = 0.85;
    const double late = (real_.milliseconds() - kLate * budgetMs_) / (1 - kLate);
    isRepeatable_ = isRepeatable_ && late <= meteredMs_;
    return meteredMs_ = std::max(meteredMs_, late);
}

}  // namespace shadelab
