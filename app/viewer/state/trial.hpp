#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/viewer/state/session.hpp"
#include "report/bench_report.hpp"

// The proper measurements, of the scene as it is seen now. They throw InputError and Cancelled.
namespace shadelab::viewer {

struct TrialReport {
    std::string title;  ///< Empty if the result shows elsewhere.
    std::string conclusion;
    std::vector<Fact> facts;
    TextTable table;
    std::optional<Technique> winner;  ///< What tuning found, if it beats the reference.
};

/// Times all the techniques.
TrialReport benchmarkView(Session& session, double budgetSeconds, const Progress& progress);
/// Gives the session's inspection the profile of the selected technique.
TrialReport profileView(Session& session, double budgetSeconds, const Progress& progress);

/// Searches for the fastest technique that looks like the reference. Edited code goes into the next free
/// shadelab-tuned-NNN in the working folder.
TrialReport tuneView(Session& session, double maxFlip, double budgetSeconds, const Progress& progress);

}  // namespace shadelab::viewer
