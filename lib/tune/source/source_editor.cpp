#include "tune/source/source_editor.hpp"

#include "core/error.hpp"
#include "core/warning.hpp"
#include "language/unified_diff.hpp"
#include "tune/estimated_cost.hpp"

namespace shadelab {
namespace {

/// The share of the pixels that is screened: the switchable code is several times slower than the plain code.
double screeningShare(const FrameSample& timing, Size whole) {
    constexpr double kPlainMs = 2.5;
    constexpr double kFewestPixels = 96 * 54;
    constexpr double kMostPixels = 192 * 108;
    const auto area = static_cast<double>(whole.area());
    return std::clamp(area * kPlainMs / timing.wholeMs, kFewestPixels, kMostPixels) / area;
}

}  // namespace

SourceEditor::SourceEditor(Renderer& renderer, const UserCode& code, std::vector<Frame> views,
                           std::span<const Situation> situations, std::span<const Frame> frames,
                           CostOf costOf, const TuneOptions& options, const Budget& budget)
    : renderer_(renderer),
      original_(code),
      code_(std::make_shared<UserCode>(code.technique(), frames.front().shader)),
      views_(std::move(views)),
      situations_(situations),
      frames_(frames),
      costOf_(std::move(costOf)),
      options_(options),
      budget_(budget) {}

void SourceEditor::work(const Candidate& leader, double errorShare, double seconds) {
    const WarningCapture givenForTheReference;
    const double deadline = budget_.spent() + seconds;
    try {
        const TunedSource* accepted = sourceOf(leader.technique);
        if (!chain_ && accepted != nullptr && leader.technique.model != code_->technique().model) {
            Technique edited = code_->technique();
            edited.model = leader.technique.model;
            code_ = std::make_shared<UserCode>(edited, frames_.front().shader);
            earlier_ = *accepted;
            editable_.reset();
        }
        if (!editable_) {
            findSites(seconds);
            offerCompiledNumbers();
            // The search decides on those first, since the other edits depend on them.
            if (!offers_.empty() || !note.empty()) {
                return;
            }
        }
        if (!chain_) {
            screening_.emplace(renderer_, *editable_, runs_, views_, situations_,
                               screeningShare(timing_, options_.settings.size), options_);

            chain_.emplace(
                *editable_, *screening_,
                [this](const Settings& before, const Settings& after) { return measure(before, after); },
                errorShare, options_, budget_);
        }
        chain_->extend(deadline - budget_.spent());
        offerChain();
    } catch (const InputError& error) {
        note = std::string("the device refused the code with the lab's switches in it: ") + error.what();
    }
}

void SourceEditor::findSites(double seconds) {
    constexpr double kTimedFrameMs = 20;
    constexpr double kMostSites = 100;
    constexpr double kFewestSites = 20;
    budget_.report("counting");
    const double start = budget_.spent();
    timing_ = sampleTaking(renderer_, *code_, frames_, options_.settings, kTimedFrameMs, budget_.now);
    const std::span<const Frame> counted = std::span(views_).first(std::min<std::size_t>(views_.size(), 2));
    runs_ = RunCounter(renderer_, *code_).runs(counted, options_.settings, std::min(timing_.share / 8, 0.01));
    // Every site slows the compiling and the screening, so code that is slow to compile gets fewer.
    const double affordable = 4 * seconds / std::max(budget_.spent() - start, 1e-3);
    editable_ = std::make_shared<EditableCode>(
        *code_, countsFrom(*code_, runs_, operationPricesOf(options_.gpu.get())),
        static_cast<std::size_t>(std::clamp(affordable, kFewestSites, kMostSites)), options_.fixedInputs);
    compiled_.clear();
    offers_.clear();
    note = editable_->sites.empty() ? "nothing that takes time may be edited" : "";
}

/// A count that an #if tests, such as the samples of anti-aliasing, can only be tried by compiling.
void SourceEditor::offerCompiledNumbers() {
    for (std::size_t index = 0; index < editable_->sites.size(); ++index) {
        const Site& site = editable_->sites[index];
        for (auto count =
                 static_cast<int>(site.needsCompiling && !site.node().type.isFloating() ? site.neutral : 0);
             count > 1;) {
            count = (count + 1) / 2;
            const EditMove move{{index}, {{index, count}}};
            const Settings fewer = *settingsAfter(*editable_, editable_->neutralSettings(), move, {});
            const MeasuredEdits measured = measure(editable_->neutralSettings(), fewer);
            const double fraction = options_.errorBudgetFraction({.flipCovered = measured.flip});
            if (measured.speedup < kClearGain || fraction > 1) {
                break;
            }
            SourceEdit edit = describeEdit(*editable_, move);
            edit.speedup = measured.speedup;
            edit.flipAdded = measured.flip;
            offer({fewer, {edit}, fraction, {{0, index, fewer[index]}}});
        }
    }
}

void SourceEditor::offerChain() {
    offers_.clear();
    for (const double fraction : {0.05, 0.2, 0.4, 0.6, 0.8, 1.0, 2.0}) {
        if (EditChain::Version version = chain_->versionWithin(fraction); !version.edits.empty()) {
            offer(std::move(version));
        }
    }
}

void SourceEditor::offer(EditChain::Version version) {
    TunedSource source{editable_->editedTexts(version.settings), earlier_.edits,
                       subsetsOfEdits(code_, editable_, earlier_, version.changes)};
    source.edits.insert(source.edits.end(), version.edits.begin(), version.edits.end());
    EditedModel edited{.errorBudgetFraction = version.errorBudgetFraction};
    for (const SourceEdit& edit : source.edits) {
        edited.speedup *= edit.speedup;
    }
    const auto known = std::ranges::find_if(
        offered_, [&](const auto& item) { return item.second.source.texts == source.texts; });
    edited.model =
        known != offered_.end() ? known->first : code_->withTexts(source.texts, options_.tunedName).model;
    offered_[edited.model] = {std::move(source), std::move(version), chain_.has_value()};
    if (offers_.empty() || offers_.back().model != edited.model) {
        offers_.push_back(std::move(edited));
    }
}

void SourceEditor::reject(const Candidate& wrong) {
    const Judgement& judgement = wrong.judgement;
    if (offered_.at(wrong.technique.model).isScreened) {
        const WarningCapture givenForTheReference;
        chain_->retreat(offered_.at(wrong.technique.model).version, judgement.errorBudgetFraction,
                        judgement.worstSituation, judgement.worstPlace);
        offerChain();
    }
}

MeasuredEdits SourceEditor::measure(const Settings& before, const Settings& after) {
    const std::unique_ptr<Cost> cost = costOf_(timing_.frames);
    const auto compile = [&](const Settings& settings) {
        const auto known = std::ranges::find(compiled_, settings, &std::pair<Settings, Candidate>::first);
        Candidate candidate = known != compiled_.end() ? known->second : Candidate();
        if (!candidate.pipeline) {
            candidate.technique = code_->withTexts(editable_->editedTexts(settings), options_.tunedName);
            candidate.pipeline = readyPipeline(renderer_, candidate.technique, timing_);
        }
        candidate.cost = cost->estimate(candidate);
        candidate.pipeline->draw(timing_.frames.back());
        return std::pair(settings, candidate);
    };
    try {
        compiled_ = {compile(before), compile(after)};
    } catch (const InputError&) {
        return {};  // A macro or a constant expression may not allow what the switchable code did.
    }
    const Candidate& base = compiled_.front().second;
    const Candidate& edited = compiled_.back().second;
    const double flip = compareImages(base.pipeline->read(), edited.pipeline->read()).error.flipCovered;
    return {cost->compare(base, edited).value, flip};
}

void SourceEditor::report(TuneResult& result) {
    if (chain_) {
        result.screened = chain_->screened;
        result.leftAlone = chain_->leftAlone;
    }
    const auto winner = offered_.find(result.bestTechnique.model);
    if (winner == offered_.end()) {
        result.sourceNote = note;
        return;
    }
    result.source = winner->second.source;
    for (std::size_t index = 0; index < result.source.texts.size(); ++index) {
        result.diff +=
            unifiedDiff(original_.texts[index].name, original_.texts[index].text, result.source.texts[index]);
    }
    if (screening_ && winner->second.isScreened && !options_.hdr) {
        const WarningCapture givenForTheReference;
        result.changesAboveOne = screening_->changesAboveOne(winner->second.version.settings);
    }
}

const TunedSource* SourceEditor::sourceOf(const Technique& technique) const {
    const auto found = offered_.find(technique.model);
    return found != offered_.end() ? &found->second.source : nullptr;
}

}  // namespace shadelab
