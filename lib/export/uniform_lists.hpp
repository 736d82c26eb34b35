#pragma once

#include "shadergen/shader_inputs.hpp"

namespace shadelab {

/// What FrameUniforms binds at one moment, written down. Of two values for one name, the later counts.
struct UniformLists {
    UniformLists(const FramePlan& plan, const Frame& frame, double seconds);

    std::vector<PassUniform> ofFrame;  ///< Those that are the same for every draw.
    std::vector<std::vector<PassUniform>> ofDraws;
};

/// The name under which the lists also hold a bound uniform, since passes may bind one name to several
/// sources.
inline std::string keyOfBinding(const Parameter& parameter) {
    return parameter.uniform + parameter.source;
}

}  // namespace shadelab
