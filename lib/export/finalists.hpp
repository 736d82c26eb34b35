#pragma once

#include "io/files.hpp"
#include "technique/user_code.hpp"

// Exports of the techniques that a search may end with, besides its winner.
namespace shadelab {

/// Refuses, before a search, a folder with a file that the export of its winner could not replace.
void checkTunedExport(const Frame& frame, Size size, const Technique& reference, const UserCode* code,
                      const std::filesystem::path& folder);

/// Where the finalist with this number, from 1, is exported.
std::filesystem::path finalistFolder(const std::filesystem::path& folder, std::size_t number);

/// Exports a finalist to a folder of its own, with its code if that is an edited version of `code`. Returns
/// the technique under the name of a file that holds the very code that it runs. `tunedTexts` are those of
/// the file that its name stands for so far.
Technique exportFinalist(Technique finalist, const UserCode* code, std::span<const std::string> tunedTexts,
                         const Frame& frame, Size size, const std::filesystem::path& folder,
                         const FileSink& sink);

}  // namespace shadelab
