#pragma once

#include "estimate/wave_runner.hpp"

namespace shadelab {

/// One stage, compiled for one GPU.
struct CompiledStage {
    /// `keeps` says which outputs the next stage reads. Throws InputError.
    CompiledStage(const ShaderStage& stage, const GpuTraits& traits,
                  const std::function<bool(const std::string&)>& keeps);
    CompiledStage(const CompiledStage&) = delete;
    CompiledStage& operator=(const CompiledStage&) = delete;

    ShaderStage source;
    scalar::ScalarCode code;
    std::vector<bool> isLive;
    std::vector<scalar::Charge> charges;
    scalar::WaveRunner runner;
};

struct CompiledProgram {
    CompiledProgram(const ShaderSources& sources, const GpuTraits& traits);

    CompiledStage fragment;
    CompiledStage vertex;
    /// Those of the fragment runner's inputs that the probe writes, four to a part after the first.
    std::vector<const scalar::Leaf*> probed;
    FragmentProbe probe;
};

}  // namespace shadelab
