#pragma once

#include "export/hosts/host_table.hpp"

namespace shadelab {

/// Writes an image shader as shader.js, with shader.d.ts and example.html. Returns what to tell the user.
std::string exportWebModule(const HostExport& job);

}  // namespace shadelab
