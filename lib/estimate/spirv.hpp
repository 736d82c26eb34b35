#pragma once

#include <map>
#include <optional>

#include "language/source.hpp"

namespace shadelab {

/// A program of the lab's, as Vulkan takes it.
struct SpirvProgram {
    std::vector<std::uint32_t> vertex;
    std::vector<std::uint32_t> fragment;
    std::map<std::uint32_t, bool> isSampler;  ///< By binding. The others are blocks of uniforms.
};

/// Whether glslangValidator can be run.
bool hasSpirvCompiler();

/// Nothing if glslangValidator refuses it.
std::optional<SpirvProgram> compileToSpirv(const ShaderSources& sources);

}  // namespace shadelab
