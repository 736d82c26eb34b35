#pragma once

#include "hosts/host.hpp"

namespace shadelab {

/// Throws InputError, naming the format, for a shader of a kind that the lab does not run. It tells them by
/// the file's name, and by its text if that is given.
void refuseForeignFormat(const HostFile& file);

}  // namespace shadelab
