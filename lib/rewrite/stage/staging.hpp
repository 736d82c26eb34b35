#pragma once

#include "technique/post_chain.hpp"

// stage=auto: each piece of a shader's work is done only as often as it changes.
namespace shadelab::stage {

/// One move, as a user is told of it.
struct MovedWork {
    std::string file;
    int line = 0;
    std::string description;
    double saving = 0;  ///< Estimated, as a share of the frame.
};

struct StagedEffect {
    Effect effect;
    std::vector<MovedWork> moves;
    std::vector<std::string>
        obstacles;  ///< For each pass that nothing could be taken from, a sentence on why.
};

/// The part's own effect, unless its technique has stage=auto. The result is the same on every run.
StagedEffect stagedEffect(const ShaderPart& part);

/// Those of all the technique's parts.
std::vector<MovedWork> movesOf(const Technique& technique, const ShaderNode& node);

}  // namespace shadelab::stage
