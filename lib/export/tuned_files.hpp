#pragma once

#include "io/files.hpp"
#include "technique/user_code.hpp"
#include "tune/tune.hpp"

namespace shadelab {

/// Where exportTunedFiles() writes the edited code: "tuned" and the extension of the user's file. Throws
/// InputError if that is one of the user's own files.
std::filesystem::path tunedFileIn(const std::filesystem::path& folder, const UserCode& code);

/// Writes the user's file with the edits made, if there are any, the textures that it names, and
/// changes.diff.
void exportTunedFiles(const UserCode& code, const TunedSource& source, const ShaderNode& node,
                      const std::filesystem::path& folder);
/// The same, but hands the files to `sink`.
void exportTunedFiles(const UserCode& code, const TunedSource& source, const ShaderNode& node,
                      const std::filesystem::path& folder, const FileSink& sink);

}  // namespace shadelab
