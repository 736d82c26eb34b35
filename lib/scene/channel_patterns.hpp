#pragma once

#include <string_view>

#include "effect/effect.hpp"

namespace shadelab {

constexpr std::string_view kBuiltInPrefix = "builtin:";

/// The generated channel that builtin:NAME means. Throws InputError for an unknown name.
Channel builtInChannel(std::string_view name);
/// The same, in place of what `missing` describes.
Channel placeholderChannel(std::string_view name, std::string missing);

/// An image or a cube without bounds. It gets the mipmaps that are missing after the last of `levels`.
Channel floatChannel(std::vector<BasicImage<glm::vec3>> levels, std::string source,
                     Channel::Kind kind = Channel::Kind::Image);

}  // namespace shadelab
