#pragma once

#include <filesystem>
#include <vector>

#include "app/viewer/state/command_line.hpp"

// What differs between operating systems.
namespace shadelab::viewer {

/// Each is empty when the system has none of the usual ones.
struct SystemFonts {
    std::filesystem::path regular;
    std::filesystem::path bold;
    std::filesystem::path mono;
    std::filesystem::path wide;  ///< For scripts that the others lack, such as Chinese and Japanese.
};

SystemFonts findSystemFonts();

}  // namespace shadelab::viewer
