#pragma once

#include "estimate/compiled_program.hpp"
#include "estimate/estimator.hpp"
#include "estimate/wave_layout.hpp"

namespace shadelab {

/// Adds up the work of each pass of a frame, as one GPU would do it.
class WorkCounter final : public FrameInspector {
public:
    using Compile = std::function<std::shared_ptr<CompiledProgram>(const ShaderSources&)>;

    WorkCounter(const Gpu& gpu, int samples, Compile compile)
        : gpu_(gpu), samples_(samples), compile_(std::move(compile)) {}

    FragmentProbe probeFor(const ShaderSources& sources) override { return compile_(sources)->probe; }
    void beginPass(InspectedPass pass) override;
    void addDraw(const InspectedDraw& draw) override;

    std::vector<PassCost> passes() && { return std::move(passes_); }

private:
    void bind(CompiledStage& stage, const InspectedDraw& draw);
    void runFragments(CompiledProgram& program, std::size_t draw);
    /// Fills in one quad's lanes of each input.
    void readQuad(const CompiledProgram& program, std::size_t draw, glm::ivec2 corner, std::size_t firstLane,
                  std::span<scalar::Lanes> values) const;
    /// Adds the stage's charges, for this many lanes in all, as its runner has counted them.
    void addCharges(const std::shared_ptr<const CompiledStage>& stage, const InspectedDraw& draw,
                    double lanes);
    Work kindOfTap(const scalar::ScalarCode& code, scalar::Id lookup, const InspectedDraw& draw,
                   double& taps);

    const Gpu& gpu_;
    int samples_;
    Compile compile_;
    std::vector<PassCost> passes_;

    InspectedPass pass_;
    std::map<std::size_t, WaveLayout> layouts_;
    std::map<unsigned, SampledTexture> textures_;  ///< By BoundTexture::id, as is the next.
    std::map<unsigned, double> bytesRead_;
};

}  // namespace shadelab
