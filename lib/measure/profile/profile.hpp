#pragma once

#include "measure/profile/pass_times.hpp"
#include "measure/profile/untaken_branches.hpp"
#include "measure/timing/bench.hpp"
#include "technique/user_code.hpp"

namespace shadelab {

/// A function's or a line's part of the frame's time, with all that it calls.
struct CodeShare {
    std::string name;  ///< Empty for a line.
    SourceLine line;
    Estimate share{0, 0, 0};
    bool isMeasured = false;  ///< A line that was not has its part of what was, by counted operations.
    double ownShare = 0;      ///< Without the functions of the user's that it calls.
};

struct ProfileOptions {
    std::string sceneName;  ///< Only for reports.
    RenderSettings settings;
    double startSeconds = 0;
    double budgetSeconds = 30;
    Progress progress;
};

struct Profile {
    RunConditions conditions;
    std::string technique;
    double frameMs = 0;           ///< Scaled up from the pixels that were timed.
    double sampledShare = 1;      ///< Those pixels, as a share of all.
    Estimate codeShare{0, 0, 0};  ///< The rest of the frame is the lab's and the driver's.
    int piecesMeasured = 0;
    int piecesLeft = 0;                ///< Those that were worth measuring, for which there was no time.
    std::vector<CodeShare> functions;  ///< The largest first, as are the lines.
    std::vector<CodeShare> lines;
    std::vector<UntakenBranch> untakenBranches;
    std::vector<CodeText> texts;    ///< Empty for a built-in model, which has only its passes.
    std::vector<PassShare> passes;  ///< Empty if they would have taken too much of the budget.

    Image picture;
    Image heatMap;  ///< Iterations of loops at each pixel, from black for none to pale yellow for the most.
    double meanIterations = 0;
    double mostIterations = 0;

    std::string limitedBy;  ///< Only an estimate has this.
};

/// A line with less of the frame is left out.
constexpr double kLeastListedShare = 0.0005;

/// Adds the picture, and the iterations of loops.
void addIterations(RunCounter& counter, const Frame& frame, const RenderSettings& settings, Profile& profile);
void sortShares(Profile& profile);

/// Where the time of a frame goes, by pass and in the technique's own code. Throws InputError, and Cancelled.
Profile runProfile(Renderer& renderer, const Scene& scene, const Technique& technique,
                   const ProfileOptions& options);

}  // namespace shadelab
