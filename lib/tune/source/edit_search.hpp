#pragma once

#include "tune/source/edit_moves.hpp"

namespace shadelab {

/// Builds a chain of edits, each the one that saves most for the error that it adds, so that any start of the
/// chain suits a smaller error budget.
class EditSearch {
public:
    /// Error is screened in `views`, and time is taken on `timing`. Throws InputError if the device cannot
    /// run the switchable code.
    EditSearch(Renderer& renderer, const UserCode& code, std::vector<EditSite> sites, const NodeTable& runs,
               std::span<const Frame> views, FrameSample timing, double limit, const TuneOptions& options);

    /// Adds edits while the screened excess stays within the limit, for at most this long.
    void extend(double seconds, const std::function<void(std::string_view)>& report);

    /// Raises the limit, when the samples have overstated the error.
    void loosen(double factor);

    /// Takes out the edits to blame for a view that was `overshoot` times over the budget at full size. With
    /// no frame, it takes out the costliest in error.
    void retreat(const Frame* frame, const std::optional<ImageRegion>& patch, double overshoot);

    /// The code with the longest start of the chain whose excess is within this share of the limit.
    [[nodiscard]] TunedSource version(double share = 1) const;

    int screened = 0;

private:
    using MoveKey = decltype(EditMove().key());

    struct Step {
        std::optional<MoveKey> key;  ///< Nothing for a refit.
        std::vector<std::pair<std::size_t, SiteSetting>> changes;
        SourceEdit edit;
        double gain = 1;  ///< Counted at first, and measured once it has been compiled.
        double excess = 0;
    };

    /// What is known of a move, from the last time that it was screened.
    struct Prospect {
        double worth = 0;  ///< 0 for one that is over the limit, or saves nothing.
        double gain = 1;
        std::size_t revision = 0;  ///< Of the settings that it started from.
        SiteSettings settings;
        Screened result;
    };

    [[nodiscard]] std::vector<EditMove> openMoves() const;
    void tryExactEdits(const std::function<bool()>& hasTime);
    void reopenMoves();
    void screenMove(const EditMove& move, bool isQuick);
    /// At one site, or at all. False if there were none.
    bool screenNewMoves(const std::function<bool()>& hasTime, std::optional<std::size_t> site = std::nullopt);
    /// False if none of those that were screened is worth taking.
    bool takeBestMove(const std::function<bool()>& hasTime);
    bool refit(const std::function<bool()>& hasTime);
    void addStep(Step step, const SiteSettings& settings, const Screened& result);
    [[nodiscard]] double untimedGain() const;
    [[nodiscard]] std::unique_ptr<Pipeline> compiled(const SiteSettings& settings) const;
    void timeNewSteps();
    [[nodiscard]] SiteSettings settingsAfter(std::size_t steps) const;

    Renderer& renderer_;
    const UserCode& code_;
    std::vector<EditSite> sites_;
    const TuneOptions& options_;
    FrameSample timing_;
    Screening screening_;
    double limit_ = 1;

    SiteSettings settings_;
    Screened current_;
    std::size_t revision_ = 1;
    std::vector<Step> steps_;
    std::map<MoveKey, Prospect> prospects_;
    std::set<std::pair<std::size_t, int>>
        unpaid_;  ///< The sites and variants that saved nothing on the device.

    std::size_t timedSteps_ = 0;
    std::unique_ptr<Pipeline> timed_;  ///< With just those steps, once it is needed.
    double timingSeconds_ = 0.5;       ///< What compiling and timing took last.
};

}  // namespace shadelab
