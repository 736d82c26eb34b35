#pragma once

#include "estimate/charges.hpp"
#include "estimate/sampled_texture.hpp"
#include "language/scalar/operations.hpp"

namespace shadelab::scalar {

/// Runs as much of a stage as decides its branches and loops, and counts the waves that enter each mask.
class WaveRunner {
public:
    /// It refers to `code`.
    WaveRunner(const ScalarCode& code, std::span<const Charge> charges, const GpuTraits& traits);

    /// The leaves that each run needs a value of in every lane. With none, all waves run alike.
    [[nodiscard]] const std::vector<const Leaf*>& inputs() const { return inputs_; }

    using TextureOf = std::function<const SampledTexture&(const Leaf& sampler)>;
    /// Takes a draw's uniforms and textures, and starts the counts again.
    void bind(const InspectedDraw& draw, const TextureOf& textureOf);
    /// Runs as many waves as fill the lanes. `values` has an entry for each of inputs().
    void run(std::span<const Lanes> values);

    /// How often a wave runs the instructions of a mask, on average.
    [[nodiscard]] double runsOf(Id mask) const { return entered_[places_[mask]] / waves_; }
    /// The instructions that have been run since bind().
    [[nodiscard]] std::size_t steps() const { return steps_; }
    /// Whether a loop has been stopped, since it seemed never to end.
    [[nodiscard]] bool hasCutLoop() const { return hasCutLoop_; }

private:
    using Waves = std::uint32_t;  ///< A bit for each.

    /// An instruction, whose operands and mask are places among the steps.
    struct Step : Instruction {
        const Operation* operation = nullptr;
        const SampledTexture* texture = nullptr;
    };
    struct OpenLoop {
        std::size_t begin = 0;
        Waves outer = 0;  ///< Those that were at work when it began.
        int iterations = 0;
    };

    [[nodiscard]] Waves wavesIn(const Lanes& mask) const;
    void enter(std::size_t mask);
    void runMask(std::size_t at);
    void sample(Id at);
    void runMemory(std::size_t at);
    /// Returns the step to go on after.
    std::size_t repeat(std::size_t at);

    const ScalarCode& code_;
    GpuTraits traits_;
    std::vector<Id> places_;  ///< Of each instruction that is needed.
    std::vector<Step> program_;
    std::vector<const Leaf*> inputs_;
    std::vector<Lanes> values_;
    std::vector<Waves> present_;  ///< For each mask, the waves that have a lane in it.
    std::vector<double> entered_;
    std::vector<OpenLoop> loops_;
    std::array<glm::vec4, kLanes> sampled_{};  ///< The channels of one look-up share its texels.
    Id sampledLookup_ = kNoId;
    Waves atWork_ = 0;  ///< The waves that have not left the innermost loop.
    double waves_ = 0;
    std::size_t steps_ = 0;
    std::size_t lastStep_ = 0;
    bool hasCutLoop_ = false;
};

}  // namespace shadelab::scalar
