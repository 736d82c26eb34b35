#pragma once

#include "effect/effect.hpp"

namespace shadelab {

/// The text as a file in another folder needs it: each #include of a file beside the original names that file
/// by its way from the folder. Those under a false #if move too, since other defines may reach them.
std::string withIncludesFrom(const std::filesystem::path& folder, const CodeText& code);

}  // namespace shadelab
