#pragma once

#include "technique/post_chain.hpp"

// stage=auto: each piece of a shader's work is done only as often as it changes.
namespace shadelab::stage {

/// What was done with one of the author's passes, or why nothing could be.
struct Note {
    std::string file;
    std::string text;  ///< A sentence.
    bool isMove = false;
};

struct StagedEffect {
    Effect effect;
    std::vector<Note> notes;
};

/// The part's own effect, unless its technique has stage=auto. The result is the same on every run.
StagedEffect stagedEffect(const ShaderPart& part);

}  // namespace shadelab::stage
