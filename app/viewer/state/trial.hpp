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
    bool hasWinner = false;  ///< Tuning beat the reference, and the session has the result.
};

/// Times all the techniques.
TrialReport benchmarkView(Session& session, double budgetSeconds, const Progress& progress);
/// Gives the session's inspection the profile of the selected technique.
TrialReport profileView(Session& session, double budgetSeconds, const Progress& progress);

struct TuneRequest {
    double maxFlip = 0.03;
    double budgetSeconds = 30;
    const ExportHost* host = nullptr;  ///< Null for the lab's own passes.
    bool singlePass = false;
};

/// Searches for the fastest technique that looks like the reference, and makes it the session's winner.
TrialReport tuneView(Session& session, const TuneRequest& request, const Progress& progress);

}  // namespace shadelab::viewer
