#pragma once

#include <string>

#include "technique/shader_spec.hpp"

namespace shadelab {

struct ShaderStage {
    std::string text;
    std::shared_ptr<const UserSource> userSource;  ///< Null when the stage holds no code of the user's.
    int firstUserLine = 0;                         ///< The line of `text`, from 1, where that code starts.
};

struct ShaderSources {
    ShaderStage vertex;
    ShaderStage fragment;
};

/// Standalone shaders that hold only what the specification uses.
ShaderSources assembleShaders(const ShaderSpec& spec);

/// A driver's compile log, with the user's own files, lines and names in place of the assembled ones.
std::string explainCompileLog(std::string_view log, const ShaderStage& stage);

/// The four-component varyings that the shaders pass, before a driver packs them.
int varyingSlots(const ShaderSpec& spec);

}  // namespace shadelab
