#pragma once

#include "language/stage_source.hpp"

namespace shadelab::stage {

/// Stands for the value of a variable that is never set.
constexpr const char* kUnsetUniform = "shadelab_unset";

/// The stage's text, in which each local float that the author never sets starts from that uniform, and not
/// from the lab's zero. A host's driver makes of such a variable what it likes, and a picture may rest on
/// that.
std::string withUnsetVariablesMarked(const StageSource& stage);

}  // namespace shadelab::stage
