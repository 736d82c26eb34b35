#pragma once

#include <array>

#include "hosts/retroarch/config.hpp"
#include "language/glsl_text.hpp"

namespace shadelab::retroarch {

// The keys of a pass besides its shader. Each is followed by the pass's number.
constexpr std::array kSamplingKeys = {"filter_linear", "wrap_mode", "mipmap_input"};
constexpr std::array kSizeKeys = {"scale",      "scale_x",      "scale_y",
                                  "scale_type", "scale_type_x", "scale_type_y"};
constexpr std::array kTargetKeys = {"alias", "float_framebuffer", "srgb_framebuffer"};
constexpr std::array kFrameKeys = {"frame_count_mod"};

/// All of those.
const glsl::Names& passKeyStems();

struct PresetPass {
    std::filesystem::path shader;
    std::string alias;
    Channel sampling;              ///< How it reads the pass before it. So do all that read that one.
    std::optional<SizeRule> size;  ///< An Input is the pass before it.
    bool holdsFloats = false;
    bool holdsSrgb = false;
    int frameCountModulus = 0;
    std::optional<std::string> text;  ///< In place of that of its file, which then need not exist.
};

struct PresetTexture {
    std::string name;
    std::filesystem::path file;
    Channel sampling;
};

/// A .glslp or .slangp with its references followed, or a single shader as a preset of one pass.
struct Preset {
    bool isSlang = false;
    Config root;  ///< The file that lists the passes.
    std::vector<PresetPass> passes;
    std::vector<PresetTexture> textures;
    std::optional<std::size_t> feedbackPass;  ///< For GLSL, which has only one.
    std::map<std::string, ConfigEntry, std::less<>>
        overrides;  ///< Every key, as the last file to set it has it.
    std::vector<std::string> comments;
    std::vector<std::filesystem::path> files;  ///< Those of the references and includes.
};

/// Whether its name is that of a preset, rather than of one shader.
bool isPresetFile(const std::filesystem::path& path);

/// Throws InputError with the file and the line.
Preset readPreset(const HostFile& file);

/// That of an effect's passes as they are now, without their texts.
Preset presetOf(const Effect& effect);

/// What the keys of the preset's root say of a pass, but for its shader.
PresetPass readPassKeys(const Preset& preset, int number);

/// Fills in the passes and the parameters. Throws InputError.
void buildEffect(Preset preset, Effect& effect);

}  // namespace shadelab::retroarch
