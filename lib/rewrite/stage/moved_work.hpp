#pragma once

#include <string>

namespace shadelab {

/// One move of stage=auto, as a user is told of it.
struct MovedWork {
    std::string file;
    int line = 0;
    std::string description;
    double saving = 0;  ///< Estimated, as a share of the frame.
};

}  // namespace shadelab
