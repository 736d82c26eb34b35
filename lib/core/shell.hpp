#pragma once

#include <string>
#include <string_view>

namespace shadelab {

enum class Shell { Posix, WindowsCmd };

/// The shell that this system's users most likely paste into.
Shell nativeShell();

/// The word, quoted if need be so that the shell hands it on unchanged.
std::string quoteFor(Shell shell, std::string_view word);

}  // namespace shadelab
