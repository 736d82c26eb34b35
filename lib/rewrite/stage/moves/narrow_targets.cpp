// Many presets ask for float targets that they hardly need, and each has two or four times the bytes of an
// 8-bit one. Whether the picture bears that depends on what all the later passes do with real frames, so only
// tune's judge can tell. This leaves floats to the passes that plainly need them.
#include "core/error.hpp"
#include "rewrite/stage/pass_source.hpp"
#include "rewrite/stage/simulation.hpp"

namespace shadelab::stage {
namespace {

/// As the chroma of a video signal is. The ringing of a filter is negative more rarely.
bool isSigned(const ReadPass& read) {
    constexpr float kPlainlyNegative = -0.02F;
    constexpr double kMostRinging = 0.1;
    const Colors colors = simulate(read.setup, {read.pass}, kFittingBatches);
    const auto negatives = std::ranges::count_if(
        colors, [](const auto& color) { return std::ranges::min(color) < kPlainlyNegative; });
    return static_cast<double>(negatives) > kMostRinging * static_cast<double>(colors.size());
}

}  // namespace

std::set<std::size_t> passesToNarrow(const ShaderPart& part) {
    const Effect& effect = part.effect;
    std::set<std::size_t> narrowed;
    if (!effect.filtersGame || part.technique.stageFormat == StageFormat::Declared) {
        return narrowed;
    }
    const std::vector<BufferUse> uses = bufferUses(effect);
    const std::unique_ptr<PassSource> source = presetPasses(part);
    for (std::size_t index = 0; index < effect.passes.size(); ++index) {
        if (!effect.passes[index].isOfPreset || effect.passes[index].isBuiltIn ||
            effect.passes[index].format < TargetFormat::Rgba16f || uses[index].carriesState) {
            continue;
        }
        try {
            if (!isSigned(source->read(index))) {
                narrowed.insert(index);
            }
        } catch (const InputError&) {
            narrowed.insert(index);  // Its code stays as it is, so it need not be understood.
        }
    }
    return narrowed;
}

}  // namespace shadelab::stage
