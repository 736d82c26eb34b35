#pragma once

#include "measure/timing/paired.hpp"
#include "render/renderer.hpp"

namespace shadelab {

struct PassShare {
    std::string name;
    double ms = 0;
    Estimate share{0, 0, 0};
    std::string limitedBy;  ///< Only an estimate has this.
};

struct PassTimes {
    PairedRun run;                  ///< Its first timing is that of the whole frame.
    std::vector<PassShare> passes;  ///< The first is the work that comes before drawing.
};

/// Times frames that stop after each pass, against the whole frame. A pass takes the difference between two
/// of them, so no fence between passes disturbs the device. The pipeline must have drawn one of the frames.
PassTimes timePasses(Pipeline& pipeline, std::span<const Frame> frames, const PairedOptions& options);

}  // namespace shadelab
