#pragma once

#include <string_view>

#include "scene/image_shader.hpp"

namespace shadelab {

constexpr std::string_view kBuiltInPrefix = "builtin:";

/// The generated channel that builtin:NAME means. Throws InputError for an unknown name.
Channel builtInChannel(std::string_view name);

}  // namespace shadelab
