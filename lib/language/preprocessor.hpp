#pragma once

#include <map>
#include <string>
#include <string_view>

namespace shadelab::glsl {

using Flags = std::map<std::string, bool, std::less<>>;

/// A file of the library, such as "passes/mesh.vert.glsl", with its #include and #if lines resolved, so
/// that what is left reads as if written for these flags. A condition is flags joined by !, && and ||,
/// without parentheses; conditions do not nest.
std::string expandLibraryFile(std::string_view name, const Flags& flags);

}  // namespace shadelab::glsl
