#pragma once

#include "shadergen/shader_code.hpp"

namespace shadelab {

/// What one input of a user's shader got, or the same member of each element of an array.
struct InputLine {
    std::string file;
    std::string name;
    std::string value;  ///< A source, or a number.
    std::string note;
};

/// The inputs that got something of the scene, or a usual value. It is empty for a shader that takes only the
/// clock, the mouse, its own images and the pixel's place, and for one that cannot be read.
std::vector<InputLine> describeInputs(const Frame& frame, const Technique& technique);

}  // namespace shadelab
