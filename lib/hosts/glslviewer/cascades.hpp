#pragma once

#include "effect/effect.hpp"

// glslViewer's pyramids and floods, which run one piece of code many times over.
namespace shadelab::glslviewer {

struct Cascade {
    const char* macro;                  ///< A shader that tests it has its own code for the steps.
    CodeText builtIn;                   ///< The code for any other.
    std::vector<const char*> samplers;  ///< They read the first picture, unless a step says otherwise.
    Wrap wrap;
    std::vector<PassStep> (*steps)(Size buffer);
};

Cascade pyramid();
Cascade flood();

}  // namespace shadelab::glslviewer
