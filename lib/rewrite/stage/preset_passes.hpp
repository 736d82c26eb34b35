#pragma once

#include "rewrite/stage/plan.hpp"
#include "technique/post_chain.hpp"

namespace shadelab::stage {

/// One of the author's passes, ready to be planned.
struct ReadPass {
    Setup setup;
    Pass pass;
};

/// Reads the passes of a preset in the order that they run, since each tells the range of what later ones
/// read.
class PresetPasses {
public:
    explicit PresetPasses(const ShaderPart& part);

    /// Throws InputError with the reason, if the pass cannot be made a graph.
    ReadPass read(std::size_t pass);

private:
    class Reader;

    const ShaderPart& part_;
    PerCase<Size> screens_{};
    std::vector<Texture> targets_;  ///< What each pass draws.
    std::map<std::string, Lanes> parameters_;
};

}  // namespace shadelab::stage
