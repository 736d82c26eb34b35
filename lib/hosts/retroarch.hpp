#pragma once

#include <set>

#include "hosts/generated_pass.hpp"
#include "hosts/host.hpp"

namespace shadelab::retroarch {

/// The screen that a preset fills by default.
constexpr Size kScreenSize{1024, 768};

/// Its parameters become constants in its code, at their initial values.
Effect withBakedParameters(Effect effect);

/// RetroArch 1.14 loads no longer preset.
constexpr std::size_t kMostPasses = 26;

/// The names of what a sampler or an attribute of coordinates reads, for a pass that is generated from this
/// one.
InputNames namesOfInput(const EffectPass& pass, std::string_view nameInCode);
/// The same for an added pass.
InputNames namesOfAlias(const EffectPass& pass, const std::string& alias);

/// Puts the generated passes in, and mends the names by which later passes refer to earlier ones.
Effect withGeneratedPasses(const Effect& effect, const GeneratedPasses& generated);

/// Takes the size from its last pass, which RetroArch then draws to the screen and does not copy there.
Effect withLastPassOnScreen(const Effect& effect);

/// Gives these passes of the effect 8-bit targets in place of their floats.
Effect withNarrowTargets(Effect effect, const std::set<std::size_t>& passes);

/// For the path of a preset, that and folders with its shaders and textures, which need no other file. For
/// that of a single shader, just its code.
void writePreset(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
                 const FileSink& sink);

/// Each is an image, builtin:NAME, or a folder whose images are taken in the order of their names. Throws
/// InputError.
std::vector<Channel> loadGameFrames(const std::vector<std::string>& sources);

}  // namespace shadelab::retroarch
