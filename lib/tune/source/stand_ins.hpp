#pragma once

#include "language/syntax/tree.hpp"

namespace shadelab {

/// A function of the library that can take the place of one of GLSL's.
struct StandIn {
    std::string_view replaces;
    std::string_view name;
    std::string_view file;  ///< In glsl/.
    int operations = 0;     ///< For each component.
};

/// Those that suit a call. An edit's amount counts them from 1.
std::vector<const StandIn*> standInsFor(const glsl::Node& call);

/// The definitions of these stand-ins for one type, with their comments and all that they call.
std::string standInCode(const std::set<const StandIn*>& standIns, const glsl::Type& type);

}  // namespace shadelab
