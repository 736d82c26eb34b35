#pragma once

#include <map>
#include <vector>

#include "app/viewer/ui/ui_state.hpp"
#include "measure/lobe.hpp"

namespace shadelab::viewer {

/// The frame-time graph, the lobe plot, and the buttons for proper measurements.
class MeasurePanel {
public:
    void show(UiState& ui);

private:
    void showLobes(Session& session);
    void sampleNewLobes(Session& session);

    float incidenceDegrees_ = 35;
    bool withDiffuse_ = true;
    LobeSettings sampledWith_;
    std::map<std::uint64_t, std::vector<LobeSample>> lobes_;  ///< By Entry::revision.
};

}  // namespace shadelab::viewer
