#pragma once

#include "rewrite/stage/moved_work.hpp"
#include "rewrite/stage/pass_source.hpp"

// stage=auto: each piece of a shader's work is done only as often as it changes.
namespace shadelab::stage {

struct StagedEffect {
    Effect effect;
    std::vector<MovedWork> moves;
    std::vector<std::string>
        obstacles;  ///< For each pass that nothing could be taken from, a sentence on why.
};

/// `bound` has each of the part's passes. The result is the same on every run.
StagedEffect stagedEffect(ShaderPart part, std::span<const BoundPass> bound);

}  // namespace shadelab::stage
