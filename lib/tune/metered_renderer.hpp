#pragma once

#include "core/stopwatch.hpp"
#include "render/renderer.hpp"

namespace shadelab {

/// Keeps a clock that advances by what is compiled, drawn and read, so that a search which plans by that
/// clock takes the same steps on every run. Its rates are those of a slow machine with a software renderer.
class MeteredRenderer final : public Renderer {
public:
    /// The frame is the reference's, and sets the rates. The real clock takes over only where it would
    /// otherwise pass the budget.
    MeteredRenderer(Renderer& inner, const Technique& reference, const Frame& frame,
                    const RenderSettings& settings, double budgetSeconds, const WallTime& realClock);

    [[nodiscard]] DeviceInfo device() const override { return inner_.device(); }
    std::unique_ptr<Pipeline> createPipeline(const Technique& technique,
                                             const RenderSettings& settings) override;
    std::vector<glm::vec3> reflectance(const Technique& technique, const Material& material,
                                       std::span<const Directions> directions) override {
        return inner_.reflectance(technique, material, directions);
    }
    std::vector<std::unique_ptr<FrameClock>> createClocks() override { return {}; }

    double milliseconds();
    /// False once the real clock has taken over.
    [[nodiscard]] bool isRepeatable() const { return isRepeatable_; }

private:
    class MeteredPipeline;

    Renderer& inner_;
    Stopwatch real_;
    double budgetMs_;
    double msPerPixel_ = 0;
    double msToCompile_ = 0;
    double meteredMs_ = 0;
    bool isRepeatable_ = true;
};

}  // namespace shadelab
