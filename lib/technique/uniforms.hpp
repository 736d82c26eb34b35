#pragma once

#include "technique/user_model.hpp"

namespace shadelab {

/// Reads the uniforms of a model as parameters, and removes their initializers, which GLSL ES forbids.
/// Lines stay where they are. Throws InputError for a uniform that the lab cannot set.
std::vector<Parameter> takeParameters(UserSource& source);

/// A built-in model without the initializers of its uniforms.
std::string withoutInitializers(std::string_view model);

}  // namespace shadelab
