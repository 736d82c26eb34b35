#pragma once

#include "hosts/host.hpp"

// What RetroArch reads from a shader line by line, before any compiler sees it.
namespace shadelab::retroarch {

/// With each #include replaced by its file, whatever conditions stand around it. Throws InputError.
std::string withIncludedFiles(const CodeText& code);

/// The rest of the line, if it is this #pragma.
std::optional<std::string_view> afterPragma(std::string_view line, std::string_view name);

/// Nothing if the line is no whole `#pragma parameter NAME "Label" INITIAL MIN MAX [STEP]`.
std::optional<HostParameter> parameterIn(std::string_view line);

}  // namespace shadelab::retroarch
