#pragma once

#include "effect/effect.hpp"
#include "io/files.hpp"

namespace shadelab {

/// A user's file as it was found.
struct HostFile {
    std::string name;  ///< As messages show it, with its extension.
    std::string text;
    std::filesystem::path folder;  ///< What the paths in it are relative to.
    std::string source;            ///< An absolute path or "builtin:NAME"; empty for a text that has no file.
};

/// A program that runs users' shaders. Its functions throw InputError.
struct Host {
    const char* files;  ///< What it reads, for messages.
    bool (*recognises)(const HostFile& file);
    /// Fills in the code and the passes, and adds the other files that they need.
    void (*read)(const HostFile& file, Effect& effect);
    /// Writes `original` again with the code of `effect`, and beside it the files that it needs.
    void (*write)(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
                  const FileSink& sink);
};

/// Whether its name is that of a fragment shader in a file of its own.
bool isFragmentFile(const HostFile& file);

Host glslViewerHost();
Host retroArchHost();
Host shadertoyHost();
Host vsCodeHost();
Host webModuleHost();

}  // namespace shadelab
