#pragma once

#include "tune/candidate.hpp"
#include "tune/source/edit_chain.hpp"

namespace shadelab {

/// The search's source of edits: it counts the user's code, screens edits of it, and offers the best.
class SourceEditor final : public EditSource {
public:
    /// The cost of drawing these frames.
    using CostOf = std::function<std::unique_ptr<Cost>(const std::vector<Frame>& frames)>;

    /// Error is screened in `views` and wherever in `situations` an edit matters more, and cost is taken on
    /// samples of `frames`.
    SourceEditor(Renderer& renderer, const UserCode& code, std::vector<Frame> views,
                 std::span<const Situation> situations, std::span<const Frame> frames, CostOf costOf,
                 const TuneOptions& options, const Budget& budget);

    [[nodiscard]] bool hasWork() const override { return note.empty() && !(chain_ && chain_->isFinished()); }
    void work(const Candidate& leader, double errorShare, double seconds) override;
    [[nodiscard]] std::vector<EditedModel> offers() const override { return offers_; }
    void reject(const Candidate& wrong) override;

    /// The edits in a technique that was offered, or null.
    [[nodiscard]] const TunedSource* sourceOf(const Technique& technique) const;
    /// Adds the edits of the result's winner, how many were screened, and what was left alone.
    void report(TuneResult& result);

    std::string note;  ///< Why there are no edits, if there is a reason to give.

private:
    struct Offer {
        TunedSource source;
        EditChain::Version version;
        bool isScreened = false;  ///< Its settings are those of the chain.
    };

    void findSites(double seconds);
    void offerCompiledNumbers();
    void offerChain();
    void offer(EditChain::Version version);
    MeasuredEdits measure(const Settings& before, const Settings& after);

    Renderer& renderer_;
    const UserCode& original_;
    std::shared_ptr<const UserCode> code_;  ///< Shared, like `editable_`, with each TunedSource.
    std::vector<Frame> views_;
    std::span<const Situation> situations_;
    std::span<const Frame> frames_;
    CostOf costOf_;
    const TuneOptions& options_;
    const Budget& budget_;

    /// Edits that had to be compiled. The others are searched on the code that they give.
    TunedSource earlier_;

    FrameSample timing_;
    NodeTable runs_;
    std::shared_ptr<const EditableCode> editable_;
    std::optional<Screening> screening_;
    std::optional<EditChain> chain_;
    std::vector<std::pair<Settings, Candidate>> compiled_;  ///< The last two that were measured.

    std::vector<EditedModel> offers_;
    std::map<std::shared_ptr<const Model>, Offer> offered_;
};

}  // namespace shadelab
