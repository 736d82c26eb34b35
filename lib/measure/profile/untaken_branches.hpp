#pragma once

#include "measure/profile/workload.hpp"

namespace shadelab {

/// The statements of a branch of an if.
struct UntakenBranch {
    SourceLine first;
    int lastLine = 0;

    [[nodiscard]] bool holds(const std::string& file, int line) const {
        return line >= first.number && line <= lastLine && file == first.file;
    }
};

/// The branches that no pixel of these frames takes, though their ifs run. `sampledRuns` tells which can be.
std::vector<UntakenBranch> findUntakenBranches(Renderer& renderer, const UserCode& code,
                                               const NodeTable& sampledRuns, const FrameSample& whole);

}  // namespace shadelab
