#include "measure/profile/frame_sample.hpp"

#include <cmath>

#include "core/error.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "scene/game_frames.hpp"

namespace shadelab {

FrameSample sampleOf(const UserCode& code, std::span<const Frame> frames, const RenderSettings& settings,
                     double share, int tile) {
    const bool isMosaic = frames.front().shader.effect && code.shader() != nullptr &&
                          chainOf(code.technique()) == nullptr && code.shader()->passes.size() == 1 &&
                          code.shader()->passes.front().vertex.text.empty() &&
                          code.technique().rate == Rate::Pixel;
    const glm::vec2 whole(settings.size.width, settings.size.height);
    const auto side = static_cast<float>(isMosaic ? tile : 1);
    const glm::vec2 tiles =
        glm::max(glm::round(whole * static_cast<float>(std::sqrt(std::min(share, 1.0))) / side), 1.0F);

    FrameSample sample{settings, {frames.begin(), frames.end()}};
    sample.settings.size = {static_cast<int>(tiles.x * side), static_cast<int>(tiles.y * side)};
    // A preset's scanlines and masks need the scale that it has on the whole screen.
    if (code.shader() != nullptr && code.shader()->filtersGame) {
        for (Frame& frame : sample.frames) {
            sample.settings.size =
                cropGameFrame(frame.shader, settings.size, std::sqrt(std::min(share, 1.0)));
        }
    }
    sample.share =
        static_cast<double>(sample.settings.size.area()) / static_cast<double>(settings.size.area());
    // Steps of the plastic number's powers spread the tiles evenly over their cells.
    glm::vec2 place(0.5F);
    for (Frame& frame : sample.frames) {
        if (isMosaic) {
            const glm::vec2 stride = whole / tiles;
            frame.shader.mosaic = Mosaic{settings.size, tile, place * glm::max(stride - side, 0.0F), stride};
            place = glm::fract(place + glm::vec2(0.7549F, 0.5698F));
        } else {
            frame.shader.mouse *= tiles / whole;
        }
    }
    return sample;
}

FrameSample sampleTaking(Renderer& renderer, const UserCode& code, std::span<const Frame> frames,
                         const RenderSettings& settings, double milliseconds, const WallTime& now) {
    constexpr int kTile = 8;
    // With fewer pixels, triangles would take too much of the time.
    const double least = frames.front().draws.empty() ? 1.0 / 256 : 1.0 / 4;
    for (double share = least;; share *= 4) {
        const FrameSample sample = sampleOf(code, frames, settings, share, kTile);
        const std::unique_ptr<Pipeline> pipeline = readyPipeline(renderer, code.technique(), sample);
        const int last = static_cast<int>(frames.size()) - 1;
        const Contender contender = drawing(*pipeline, sample.frames);
        const double taken = std::min(takeSample(contender, {.round = last}, now).frameMs,
                                      takeSample(contender, {.round = last}, now).frameMs);
        if (taken > milliseconds / 2 || share >= 1) {
            const double wanted = std::max(share * milliseconds / taken, least);
            FrameSample fitting = wanted > 0.6 ? FrameSample{settings, {frames.begin(), frames.end()}}
                                               : sampleOf(code, frames, settings, wanted, kTile);
            fitting.wholeMs = taken / sample.share;
            return fitting;
        }
    }
}

std::unique_ptr<Pipeline> readyPipeline(Renderer& renderer, const Technique& technique,
                                        const FrameSample& sample) {
    std::unique_ptr<Pipeline> pipeline = renderer.createPipeline(technique, sample.settings);
    pipeline->draw(sample.frames.front());
    pipeline->finish();
    return pipeline;
}

UserCode checkedUserCode(Renderer& renderer, const Technique& technique, Frame frame,
                         UserCode::Stages stages) {
    if (std::ranges::any_of(shaderPartsOf(technique, frame.shader),
                            [](const ShaderPart& part) { return part.technique.stage == Stage::Auto; })) {
        throw InputError(
            "stage=auto rewrites the code, which then has none of your lines; leave it out, or give the "
            "preset that export writes");
    }
    try {
        return {technique, frame.shader, stages};
    } catch (const InputError&) {
        frame.seconds = 0;  // So that no buffers have to catch up.
        renderImage(renderer, frame, technique, {{8, 8}});
        throw;
    }
}

}  // namespace shadelab
