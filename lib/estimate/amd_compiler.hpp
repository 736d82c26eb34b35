#pragma once

#include <memory>
#include <optional>

#include "language/source.hpp"

// AMD's real compiler, which Mesa's RADV runs for any of its GPUs without having one.
namespace shadelab {

/// Of one fragment shader. Its counts are static: they include branches that no pixel takes, and a loop's
/// body once.
struct CompilerReport {
    int instructions = 0;
    int vectorInstructions = 0;
    int transcendentals = 0;  ///< Among the vector instructions.
    int taps = 0;
    int branches = 0;
    int vectorRegisters = 0;
    int scalarRegisters = 0;
    int wavesPerSimd = 0;  ///< The occupancy that those registers allow.
    int inverseThroughput = 0;
};

class AmdCompiler {
public:
    /// Null, with the reason, unless RADV and glslangValidator are installed. `family` is as "vangogh".
    static std::unique_ptr<AmdCompiler> open(const std::string& family, std::string& whyNot);

    virtual ~AmdCompiler() = default;

    /// Nothing if Vulkan's GLSL cannot say what the stages do.
    virtual std::optional<CompilerReport> compile(const ShaderSources& sources) = 0;
};

}  // namespace shadelab
