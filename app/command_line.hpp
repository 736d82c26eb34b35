#pragma once

#include "app/command.hpp"

namespace shadelab::app {

/// Runs the command that the arguments name. Throws InputError for bad usage.
ExitCode runCommandLine(std::vector<std::string> arguments);

}  // namespace shadelab::app
