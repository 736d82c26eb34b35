#pragma once

#include <set>

#include "measure/timing/bench.hpp"
#include "tune/search.hpp"

namespace shadelab {

struct Gpu;

struct ValueRange {
    double low = 0;
    double high = 1;
};

/// Within an export's folder, where a drop-in file goes whose edits are not the winner's.
constexpr const char* kDropInFolder = "drop-in";

/// The name under which TuneOptions::ranges has the span of time to judge.
constexpr const char* kTimeRange = "time";

struct TuneOptions {
    std::string sceneName;  ///< Only for reports.
    RenderSettings settings;
    double startSeconds = 0;
    double maxFlip = 0.03;               ///< Bounds ImageError::flipCovered in every view.
    std::optional<double> maxFlipPatch;  ///< Bounds ImageError::flipPatch; by default three times maxFlip.
    double budgetSeconds = 60;           ///< For everything: compiling, searching and confirming.
    int views = 4;             ///< Moments and viewpoints; the first is the scene's own at startSeconds.
    bool exportable = false;   ///< Leaves out what only the CPU renderer can draw.
    bool movesWork = true;     ///< The host can run what stage=auto adds.
    bool singlePass = false;   ///< Only edits the user's code.
    bool keepsSource = false;  ///< Never does.
    bool fixedInputs =
        false;  ///< Keeps the mouse, and uniforms that have a range, as they are in every view.
    bool ignoresAlpha = false;
    bool hdr = false;  ///< Judges values above 1 too, which only edits can keep.
    std::map<std::string, ValueRange>
        ranges;  ///< By a uniform's name. They replace those that the code states.
    std::string
        tunedName;  ///< For the model of edited code. By default it is "tuned" and the code's extension.
    Progress progress;
    WallTime now = steadyMilliseconds;
    MoveWeight promiseOf;  ///< For a renderer on which the options gain otherwise than they usually do.
    std::shared_ptr<const Gpu> gpu;  ///< With one, costs are estimated for it, and nothing is timed.

    [[nodiscard]] double patchLimit() const { return maxFlipPatch.value_or(3 * maxFlip); }

    /// The largest of an error's mean, its patch and any features lost beyond their limit, as a share of
    /// the limits.
    [[nodiscard]] double errorBudgetFraction(const ImageError& error) const;
    /// Where that is. Nothing for the mean.
    [[nodiscard]] std::optional<ImageRegion> placeToBlame(const ImageError& error) const;
};

/// What a winner was checked over.
struct JudgedOver {
    std::set<double> times;
    std::vector<Size> sizes;
    bool mouse = false;
    std::vector<std::pair<std::string, ValueRange>> uniforms;
    /// Each channel's name, and what it held besides the user's own input.
    std::vector<std::pair<std::string, std::vector<std::string>>> channels;
    bool alpha = false;
    bool hdr = false;
};

struct SourceEdit {
    std::string file;
    int line = 0;  ///< In the original. 0 for a change in many places.
    std::string description;
    double speedup =
        1;  ///< Timed, on top of the edits before it. Small ones share a timing by their operations.
    double flipAdded = 0;             ///< To the mean FLIP of those edits, in the views that were screened.
    bool paysOnlyInSoftware = false;  ///< It was timed on a software renderer, and a GPU loses by it.
};

/// Costly code that was not edited, since nothing showed what it does.
struct UneditedCode {
    std::string file;
    int line = 0;
    std::string reason;
};

/// A user's code with edits made.
struct TunedSource {
    std::vector<std::string> texts;  ///< In the order of UserCode::texts.
    std::vector<SourceEdit> edits;

    /// The texts with only some edits made, given a flag for each. Throws InputError.
    using TextsWith = std::function<std::vector<std::string>(const std::vector<bool>& kept)>;
    TextsWith textsWith;
};

/// Every timing here is from fresh paired frames, taken after the search. Each error is the worst of
/// all views, seen and unseen, and each image that of the view with the worst patch.
struct TuneResult : SearchCounts {
    RunConditions conditions;
    double maxFlip = 0;
    int views = 0;
    TechniqueResult reference;
    TechniqueResult best;  ///< The reference, when nothing within the error budget is surely faster.
    Technique bestTechnique;
    /// Within the error budget, from the least error to the fastest, which is `best`.
    std::vector<TechniqueResult> pareto;
    /// All that kept to the error budget in every view, the reference first. Another device may rank them
    /// otherwise.
    std::vector<Technique> finalists;

    double seconds = 0;
    bool isRepeatable = false;  ///< Its costs were estimated, and no real clock had a say in the search.
    double maxFlipPatch = 0;
    std::optional<TechniqueResult> floor;  ///< No lighting at all.

    TunedSource source;  ///< Of `best`. Empty if it has no edits.
    std::vector<SourceEdit>
        moves;               ///< Those that stage=auto then makes. They share its gain by their estimates.
    std::string diff;        ///< From the user's code to that, in unified form.
    int screened = 0;        ///< Edits that were judged on samples.
    std::string sourceNote;  ///< Why no edits were searched, if there is a reason to give.
    std::vector<std::string> variedInputs;
    bool hasCode = false;  ///< The reference is the user's own.
    JudgedOver judged;
    bool changesAboveOne = false;  ///< The edits visibly change values above 1, which were not judged.
    /// The fastest version of the user's code that was found to hold with no other change.
    std::optional<TechniqueResult> dropIn;
    TunedSource dropInSource;  ///< Empty if that is `source`.
    std::vector<UneditedCode> leftAlone;
    /// Where no work was moved because of them, the values of uniforms with which it looks different.
    UniformValues valuesAgainstMoves;

    /// The edits, and then the moves.
    [[nodiscard]] std::vector<SourceEdit> changes() const;
    [[nodiscard]] bool improved() const { return best.timing.verdict == Verdict::Faster; }
};

/// The fastest technique on this device that looks like `reference`. Throws InputError if the reference
/// cannot be drawn, and Cancelled.
TuneResult runTune(Renderer& renderer, const Scene& scene, const Technique& reference,
                   const TuneOptions& options);

}  // namespace shadelab
