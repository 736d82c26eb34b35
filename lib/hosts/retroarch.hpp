#pragma once

#include "hosts/host.hpp"

namespace shadelab::retroarch {

/// The screen that a preset fills by default.
constexpr Size kScreenSize{1024, 768};

/// Its parameters become constants in its code, at their initial values.
Effect withBakedParameters(Effect effect);

/// For the path of a preset, that and folders with its shaders and textures, which need no other file. For
/// that of a single shader, just its code.
void writePreset(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
                 const FileSink& sink);

/// Each is an image, builtin:NAME, or a folder whose images are taken in the order of their names. Throws
/// InputError.
std::vector<Channel> loadGameFrames(const std::vector<std::string>& sources);

}  // namespace shadelab::retroarch
