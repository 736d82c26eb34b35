#pragma once

#include "language/glsl_text.hpp"
#include "language/source.hpp"

namespace shadelab::glsl {

/// Rewrites interface blocks as plain declarations, and keeps the lines. A uniform block becomes uniforms, or
/// one struct if it has an instance name. A member of an `in` or `out` block with an instance name becomes
/// the variable BLOCK_MEMBER, so both stages agree on it. Returns, for each of those, what the user calls it.
/// Throws InputError for a storage buffer.
/// With `makesNoStructs`, each member of such a uniform block is a uniform of its prefixedName().
Renames flattenInterfaceBlocks(UserSource& source, bool makesNoStructs = false);

}  // namespace shadelab::glsl
