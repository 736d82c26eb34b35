#pragma once

#include "technique/technique.hpp"

namespace shadelab {

/// The technique's effect as code that Shadertoy takes, with the technique's defines and uniforms written in.
/// Throws InputError.
Effect asPlainTabs(const Technique& technique, const ShaderNode& node);

}  // namespace shadelab
