#pragma once

#include <map>
#include <memory>

#include "language/scalar/work.hpp"
#include "measure/timing/bench.hpp"

// A GPU as data: how it runs a shader, and what each kind of work costs on it.
namespace shadelab {

struct GpuTraits {
    Size wave{8, 8};              ///< The pixels that run in step.
    bool packsQuads = true;       ///< A wave is filled with quads that need shading, wherever they lie.
    bool skipsBranches = true;    ///< It jumps over code that no lane of a wave needs.
    bool hoistsUniforms = false;  ///< What depends only on uniforms is done once for a draw.
    bool hasScalarUnit = false;   ///< Integers that a whole wave shares cost nothing.
    bool removesHidden = false;   ///< It shades only the nearest opaque surface.
    bool runsGlslEs = false;      ///< GL_ES is defined, and mediump is half floats.
};

struct Gpu {
    EstimatedGpu about;
    GpuTraits traits;
    /// From 0, where the times of its units add up, to 1, where only the busiest counts.
    double overlap = 0;
    WorkTable
        picoseconds;  ///< For one lane, pixel, byte, triangle, draw or pass, with the whole GPU at work.
    std::string radvFamily;                       ///< For AMD's compiler, if that knows it.
    std::map<std::string, std::string> sourceOf;  ///< By the key of each number, a key of `sources`.
    std::map<std::string, std::string> sources;

    /// The settings, for a pipeline whose frames are to be estimated.
    [[nodiscard]] RenderSettings suited(RenderSettings settings) const {
        settings.asGlslEs = traits.runsGlslEs;
        return settings;
    }
};

/// Those of data/gpus.
const std::vector<std::shared_ptr<const Gpu>>& builtInGpus();

/// One of those by its name, or the path of a file that ends in .json. Throws InputError.
std::shared_ptr<const Gpu> loadGpu(const std::string& name);

/// The text of its file. A number that `sourceOf` lacks gets the first of the sources.
std::string gpuFileText(const Gpu& gpu);

}  // namespace shadelab
