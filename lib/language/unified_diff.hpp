#pragma once

#include <string>
#include <string_view>

namespace shadelab {

/// The changes between two texts as patch(1) reads them, with three lines of context. Empty if there are
/// none.
std::string unifiedDiff(std::string_view name, std::string_view before, std::string_view after);

}  // namespace shadelab
