#pragma once

#include "hosts/generated_pass.hpp"

namespace shadelab::retroarch {

/// The whole file for a generated pass. It has the notices of the author's, and compiles wherever that did.
std::string shaderFileFor(const GeneratedPass& pass, const EffectPass& original);

}  // namespace shadelab::retroarch
