#pragma once

#include "render/renderer.hpp"

namespace shadelab {

/// One moment of a scene, as a host might run it.
struct Situation {
    Frame frame;
    Size size;
    UniformValues uniforms;  ///< They override the technique's own.
    int images = 0;  ///< Situations with the same number have the same channels, but for a game's frame.
    bool isAlwaysJudged = false;  ///< At its full size, however well it does when it is drawn small.
};

/// Draws one program in any situations, and keeps a pipeline for each size and set of images.
class SituationDrawer {
public:
    SituationDrawer(Renderer& renderer, const RenderSettings& settings)
        : renderer_(renderer), settings_(settings) {}

    /// The technique may differ from earlier ones only as Pipeline::retune() allows. Unless its code records,
    /// there is just the picture. With `restarts`, buffers that feed back run again from the first frame.
    Recording draw(const Technique& technique, const Situation& situation, bool restarts = false);

private:
    Renderer& renderer_;
    RenderSettings settings_;
    std::map<std::tuple<int, int, int, std::string>, std::unique_ptr<Pipeline>> pipelines_;
};

/// The same moment in a picture of about this many pixels, with the same shape.
Situation resizedTo(Situation situation, double pixels);

}  // namespace shadelab
