#include "tune/situation.hpp"

#include <cmath>

#include "scene/game_frames.hpp"

namespace shadelab {

Recording SituationDrawer::draw(const Technique& technique, const Situation& situation, bool restarts) {
    Technique varied = technique;
    for (const auto& [name, values] : situation.uniforms) {
        setUniform(varied, name, values);
    }
    std::unique_ptr<Pipeline>& pipeline =
        pipelines_[{situation.size.width, situation.size.height, situation.images,
                    gameFrameKeyOf(situation.frame.shader)}];
    if (!pipeline) {
        settings_.size = situation.size;
        pipeline = renderer_.createPipeline(varied, settings_);
    }
    pipeline->retune(varied);
    if (restarts) {
        Frame first = situation.frame;
        first.seconds = 0;
        pipeline->catchUp(first, {});
    }
    if (technique.model->records) {
        return pipeline->record(situation.frame);
    }
    pipeline->draw(situation.frame);
    return {pipeline->read()};
}

Situation resizedTo(Situation situation, double pixels) {
    const double scale = std::sqrt(pixels / static_cast<double>(situation.size.area()));
    if (showsGame(situation.frame.shader) && scale < 1) {
        situation.size = cropGameFrame(situation.frame.shader, situation.size, scale);
        return situation;
    }
    const auto scaled = [&](int side) { return std::max(static_cast<int>(std::lround(scale * side)), 1); };
    situation.size = {scaled(situation.size.width), scaled(situation.size.height)};
    ShaderNode& node = situation.frame.shader;
    node.mouse *= static_cast<float>(scale);
    if (node.click) {
        *node.click *= static_cast<float>(scale);
    }
    return situation;
}

}  // namespace shadelab
