#pragma once

#include "export/hosts/host_table.hpp"
#include "technique/user_code.hpp"
#include "tune/tune.hpp"

namespace shadelab {

/// Where exportTunedFiles() writes the edited code: "tuned" and the extension of the user's file. Throws
/// InputError if that is one of the user's own files.
std::filesystem::path tunedFileIn(const std::filesystem::path& folder, const UserCode& code);

/// Writes the user's file with the edits made, if there are any, the textures that it names, and
/// changes.diff.
void exportTunedFiles(const UserCode& code, const TunedSource& source, const std::filesystem::path& folder);
/// The same, but hands the files to `sink`.
void exportTunedFiles(const UserCode& code, const TunedSource& source, const std::filesystem::path& folder,
                      const FileSink& sink);

/// Where the user's own file goes, with only the edits made. A host's files may have its name.
std::filesystem::path editedFolderIn(const std::filesystem::path& folder, const ExportHost* host);

/// These write those files, if there is code of the user's, and the winner: in the host's form, or as the
/// lab's own passes. They return what to tell the user.
std::string exportTunedForHost(const ExportHost& host, const HostExport& job, const UserCode* code,
                               const TunedSource& source);
std::string exportTunedForLab(const HostExport& job, const UserCode* code, const TunedSource& source);

}  // namespace shadelab
