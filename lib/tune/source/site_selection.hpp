#pragma once

#include "tune/source/edit_sites.hpp"

namespace shadelab {

/// At most `most` of the sites that are safe to edit, those that could save most first. Their links to each
/// other are renumbered.
std::vector<EditSite> largestSites(const UserCode& code, std::span<const EditSite> sites, std::size_t most);

}  // namespace shadelab
