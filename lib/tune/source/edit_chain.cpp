// A lazy greedy search: what a move gains for its error only falls as others are taken, so only the best is
// screened again. Counted operations merely predict time. So whenever the new steps should save enough to
// measure, they are written out and timed, and those that the device does not repay are taken back.
#include "tune/source/edit_chain.hpp"

#include <cmath>
#include <utility>

namespace shadelab {
namespace {

constexpr double kLeastCountedGain = 1.01;
constexpr double kLeastMeasuredGain = 1.015;
constexpr int kAllVariants = -1;
/// A move is tried in a clone of its function if it saves this much, and adds this much loss in the original.
constexpr double kGainForClone = 1.05;
constexpr double kLossForClone = 0.2;
constexpr double kHopelessInClone = 6;
/// The error in a tiny picture is a rough figure, so it must be this much larger to count.
constexpr double kHarderBy = 1.3;

}  // namespace

SourceEdit describeEdit(const EditableCode& editable, const EditMove& move) {
    const Site& site = editable.sites[move.key.site];
    const TextRange& range = site.range;
    const std::string_view before = textOf(*editable.code, {range.text, 0, range.begin});
    return {.file = editable.code->texts[range.text].name,
            .line = static_cast<int>(std::ranges::count(before, '\n')) + 1,
            .description = describeMove(editable, move),
            .paysOnlyInSoftware = site.rewrite->suitsOnlySoftware(site)};
}

EditChain::EditChain(const EditableCode& editable, Screening& screening, MeasureEdits measure, double limit,
                     const TuneOptions& options, const Budget& budget)
    : editable_(editable),
      screening_(screening),
      measure_(std::move(measure)),
      options_(options),
      budget_(budget),
      limit_(limit) {
    keepSteps(0);
}

bool EditChain::hasTime(double keptSeconds) const {
    budget_.report(steps_.empty() ? "screening edits" : steps_.back().edit.description);
    return budget_.spent() + timingSeconds_ + keptSeconds < deadline_;
}

const Rewrite::Traits* EditChain::traitsOf(const Step& step) const {
    return step.key ? &editable_.sites[step.key->site].rewrite->traits : nullptr;
}

void EditChain::extend(double seconds) {
    // There is always time for some work, so that each call gets further.
    deadline_ = budget_.spent() + std::max(seconds, 1.5 * timingSeconds_);
    for (const Rewrite* rewrite : rewrites()) {
        if (rewrite->traits.isExact && hasTime(0.5 * seconds) && triedExact_.insert(rewrite).second) {
            tryExactEdits(*rewrite);
        }
    }
    for (bool mayRefit = true; hasTime();) {
        const double left = deadline_ - budget_.spent() - timingSeconds_;
        if (takeBestMove()) {
            // The slower compiling is, the more steps share one.
            if (untimedGain() > 1.04 + 0.6 * timingSeconds_ / std::max(left, 0.1)) {
                timeNewSteps();
            }
        } else if (screenNewMoves(0.35 * left)) {
            continue;  // That took only a part of the time, so that some of the moves can be taken.
        } else if (timedSteps_ < steps_.size()) {
            timeNewSteps();
        } else if (std::exchange(mayRefit, false) && refit()) {
            reopenMoves();
        } else if (hasTime(0.35 * left)) {
            const auto isUntried = [&](const Rewrite* one) {
                return one->traits.isExact && !triedExact_.contains(one);
            };
            isFinished_ = limit_ >= highestLimit_ && std::ranges::none_of(rewrites(), isUntried);
            limit_ = std::min(1.7 * limit_, highestLimit_);
            reopenMoves();
            break;
        }
    }
    timeNewSteps();
}

void EditChain::reopenMoves() {
    std::erase_if(screenedMoves_, [&](const auto& item) {
        return item.second.gain > 1.02 && item.second.result.errorBudgetFraction < 1.3 * limit_;
    });
}

/// Only the device can say whether these pay. Small ones of a kind are timed together.
void EditChain::tryExactEdits(const Rewrite& rewrite) {
    for (std::size_t site = 0; site < editable_.sites.size(); ++site) {
        for (const EditMove& move : editable_.sites[site].rewrite == &rewrite
                                        ? movesAt(editable_, settings_, site)
                                        : std::vector<EditMove>()) {
            if (untimedGain() > 1.15 && hasTime()) {
                timeNewSteps();
            }
            Step step{move.key, describeEdit(editable_, move)};
            step.edit.speedup = 1 / (1 - std::min(editable_.sites[site].share, 0.9));
            addStep(std::move(step), *shadelab::settingsAfter(editable_, settings_, move, {}), current_);
        }
    }
    if (timedSteps_ < steps_.size()) {
        timeNewSteps();
        keepSteps(steps_.size());
    }
}

std::vector<EditMove> EditChain::openMoves() const {
    const auto isOpen = [&](const EditMove& move) {
        const auto [site, version, variant] = move.key;
        const auto known = screenedMoves_.find({site, 0, variant});
        const bool losesTooMuchInOriginal =
            known != screenedMoves_.end() && known->second.gain > kGainForClone &&
            known->second.result.errorBudgetFraction < kHopelessInClone &&
            known->second.gainPerError < std::log(known->second.gain) / kLossForClone;
        return (version == 0 || losesTooMuchInOriginal) && !rejectedByTiming_.contains({site, variant}) &&
               !rejectedByTiming_.contains({site, kAllVariants});
    };
    std::vector<EditMove> moves;
    for (std::size_t version = 0; version <= editable_.clones.size(); ++version) {
        for (std::size_t site = 0; site < editable_.sites.size(); ++site) {
            if (!editable_.sites[site].rewrite->traits.isExact && !editable_.sites[site].needsCompiling &&
                !idleSites_.contains(site)) {
                std::ranges::copy_if(movesAt(editable_, settings_, site, version), std::back_inserter(moves),
                                     isOpen);
            }
        }
    }
    return moves;
}

void EditChain::screenMove(const EditMove& move, bool isQuick) {
    // So that among moves which lose nothing, the one that saves most comes first.
    constexpr double kLeastLoss = 0.02;
    ScreenedMove& known = screenedMoves_[move.key] = {.revision = revision_};
    const auto meanAt = [&](const Settings& settings, std::size_t site) {
        return screening_.meanAt(settings, site);
    };
    if (std::optional<Settings> settings = shadelab::settingsAfter(editable_, settings_, move, meanAt)) {
        ++screened;
        known.result = screening_.screen(*settings, limit_, isQuick);
        known.settings = std::move(*settings);
        known.gain = known.result.gainOver(current_);
        if (known.result.errorBudgetFraction <= limit_ && known.gain >= kLeastCountedGain) {
            known.gainPerError =
                std::log(known.gain) / (std::max(known.result.lossOver(current_), 0.0) + kLeastLoss);
        }
    }
}

bool EditChain::screenNewMoves(double keptSeconds, std::optional<std::size_t> site) {
    const std::size_t before = screenedMoves_.size();
    for (const EditMove& move : openMoves()) {
        const auto milder = screenedMoves_.find({move.key.site, move.key.version, move.milder.value_or(-1)});
        const bool isHopeless =
            milder != screenedMoves_.end() && milder->second.result.errorBudgetFraction > limit_;
        if (isHopeless) {
            screenedMoves_.try_emplace(move.key, milder->second);
        } else if (!screenedMoves_.contains(move.key) && site.value_or(move.key.site) == move.key.site &&
                   hasTime(keptSeconds)) {
            screenMove(move, true);
        }
    }
    return screenedMoves_.size() > before;
}

bool EditChain::takeBestMove() {
    const std::vector<EditMove> moves = openMoves();
    const auto gainPerError = [&](const EditMove& move) {
        return screenedMoves_.contains(move.key) ? screenedMoves_[move.key].gainPerError : 0;
    };
    for (auto best = moves.end(); (best = std::ranges::max_element(moves, {}, gainPerError)) != moves.end() &&
                                  gainPerError(*best) > 0 && hasTime();) {
        const ScreenedMove known = screenedMoves_[best->key];
        if (known.revision != revision_ || !known.result.isComplete) {
            screenMove(*best, false);
            continue;
        }
        if (!isSeenAtWork(*best, known.settings)) {
            return true;
        }
        // Where the edits matter more than in any view so far, they must be screened too.
        if (screening_.addHardestSituation(
                known.settings, std::max(kHarderBy * known.result.errorBudgetFraction, limit_ / 2))) {
            current_ = screening_.screen(settings_);
            ++revision_;
            continue;
        }
        Step step{best->key, describeEdit(editable_, *best)};
        step.edit.speedup = known.gain;
        addStep(std::move(step), known.settings, known.result);
        // The moves at its site now start from elsewhere. Those that lost too much or saved nothing stay
        // closed.
        std::erase_if(screenedMoves_, [&](const auto& item) {
            return item.first.site == best->key.site && item.second.gainPerError > 0;
        });
        screenNewMoves(0, best->key.site);
        return true;
    }
    return false;
}

bool EditChain::isSeenAtWork(const EditMove& move, const Settings& after) {
    const Site& site = editable_.sites[move.key.site];
    Settings revealing = after;
    double& amount = revealing[move.key.site].amounts[move.key.version];
    amount = site.rewrite->revealingAmount(site, amount);
    for (std::size_t version = 1; move.key.version == 0 && version < kFunctionVersions; ++version) {
        revealing[move.key.site].amounts[version] = amount;
    }
    if (screening_.changesPicture(settings_, revealing)) {
        return true;
    }
    // What lies within the site is not at work either.
    for (std::size_t other = 0; other < editable_.sites.size(); ++other) {
        if (other == move.key.site || site.range.holds(editable_.sites[other].range)) {
            idleSites_.insert(other);
        }
    }
    const SourceEdit edit = describeEdit(editable_, move);
    // It may be idle only because of the edits so far, which is no news to the user.
    Settings alone = editable_.neutralSettings();
    alone[move.key.site] = revealing[move.key.site];
    if (std::ranges::none_of(
            leftAlone,
            [&](const UneditedCode& code) { return code.file == edit.file && code.line == edit.line; }) &&
        (steps_.empty() || !screening_.changesPicture(editable_.neutralSettings(), alone))) {
        leftAlone.push_back({edit.file, edit.line, "No view shows what " + excerptOf(site) + " does"});
    }
    return false;
}

/// Scales each constant that the edits have brought in, up or down, for as long as that lessens the loss.
bool EditChain::refit() {
    constexpr double kLeastRecovery = 0.01;
    Settings best = settings_;
    Screened least = current_;
    for (const double step : {1.12, 1.04}) {
        for (std::size_t index = 0; index < best.size(); ++index) {
            for (double factor = step; hasTime();) {
                Settings trial = best;
                editable_.sites[index].rewrite->scaleConstants(trial[index].amounts, trial[index].value,
                                                               factor);
                if (trial == best) {
                    break;
                }
                const Screened result = screening_.screen(trial, limit_);
                if (result.errorBudgetFraction <= limit_ && result.lossOver(least) < -kLeastRecovery &&
                    result.gainOver(current_) > 0.99) {
                    best = std::move(trial);
                    least = result;
                } else if (std::exchange(factor, 1 / step) != step) {
                    break;
                }
            }
        }
    }
    if (best == settings_) {
        return false;
    }
    addStep({.edit = {.description = "The new constants are refitted"}}, best, least);
    timedSteps_ = steps_.size();
    return true;
}

void EditChain::addStep(Step step, const Settings& settings, const Screened& result) {
    step.changes.clear();
    for (std::size_t site = 0; site < settings.size(); ++site) {
        if (settings[site] != settings_[site]) {
            step.changes.emplace_back(site, settings[site]);
        }
    }
    step.edit.flipAdded = result.flip - current_.flip;
    step.errorBudgetFraction = result.errorBudgetFraction;
    steps_.push_back(std::move(step));
    settings_ = settings;
    current_ = result;
    ++revision_;
}

void EditChain::keepSteps(std::size_t count) {
    steps_.resize(count);
    timedSteps_ = count;
    settings_ = settingsAfter(count);
    current_ = screening_.screen(settings_);
    ++revision_;
}

double EditChain::untimedGain() const {
    double gain = 1;
    for (const Step& step : std::span(steps_).subspan(timedSteps_)) {
        gain *= step.edit.speedup;
    }
    return gain;
}

void EditChain::timeNewSteps() {
    if (timedSteps_ == steps_.size()) {
        return;
    }
    const double start = budget_.spent();
    const double counted = untimedGain();
    const MeasuredEdits measured = measure_(settingsAfter(timedSteps_), settings_);
    // A compiler may round the real code otherwise, which changes every number that a hash makes.
    const bool isAsScreened = options_.errorBudgetFraction({.flipCovered = measured.flip}) <=
                              std::max(2.5 * current_.errorBudgetFraction, 0.4);
    const bool pays = isAsScreened && measured.speedup > std::max(std::pow(counted, 0.2), kLeastMeasuredGain);
    const std::span<Step> batch = std::span(steps_).subspan(timedSteps_);
    const auto isSuspect = [&](const Step& step) { return traitsOf(step)->isOftenMiscounted; };
    const bool hasSuspect = std::ranges::any_of(batch, isSuspect);
    for (Step& step : batch) {
        if (pays) {
            step.edit.speedup = std::pow(measured.speedup, std::log(step.edit.speedup) / std::log(counted));
        } else if (isSuspect(step) == hasSuspect) {
            rejectedByTiming_.emplace(step.key->site, hasSuspect ? kAllVariants : step.key->variant);
        }
    }
    if (pays) {
        timedSteps_ = steps_.size();
    } else {
        keepSteps(timedSteps_);
    }
    timingSeconds_ = budget_.spent() - start;
}

Settings EditChain::settingsAfter(std::size_t steps) const {
    Settings settings = editable_.neutralSettings();
    for (const Step& step : std::span(steps_).first(steps)) {
        for (const auto& [site, setting] : step.changes) {
            settings[site] = setting;
        }
    }
    return settings;
}

void EditChain::retreat(const Version& wrong, double fraction, const Situation* situation,
                        const std::optional<ImageRegion>& patch) {
    constexpr double kMargin = 0.93;
    const bool isSeen =
        situation != nullptr && screening_.addView(*situation, patch, wrong.settings, fraction);
    highestLimit_ =
        isSeen ? kMargin * std::min(highestLimit_, 1.0)
               : std::min(highestLimit_, wrong.errorBudgetFraction) * std::min(kMargin / fraction, 0.75);
    limit_ = std::min(limit_, highestLimit_);

    // The chain is played again. A step that no longer fits goes, and so does any later one at its sites.
    const std::vector<Step> old = steps_;
    keepSteps(0);
    std::set<std::size_t> dropped;
    for (const Step& step : old) {
        Settings settings = settings_;
        bool fits = true;
        for (const auto& [site, setting] : step.changes) {
            settings[site] = setting;
            fits = fits && !dropped.contains(site);
        }
        const bool isExact = step.key && traitsOf(step)->isExact;
        const Screened result = fits && !isExact ? screening_.screen(settings, limit_) : current_;
        if (fits && result.errorBudgetFraction < limit_) {
            addStep(step, settings, result);
            continue;
        }
        for (const auto& change : step.changes) {
            dropped.insert(change.first);
        }
    }
    // Milder moves at those sites may still fit.
    std::erase_if(screenedMoves_, [&](const auto& item) { return dropped.contains(item.first.site); });
    keepSteps(steps_.size());
    isFinished_ = limit_ == 0;
}

EditChain::Version EditChain::versionWithin(double fraction) const {
    std::size_t count = steps_.size();
    while (count > 0 && steps_[count - 1].errorBudgetFraction > fraction) {
        --count;
    }
    Version version{settingsAfter(count), {}, count > 0 ? steps_[count - 1].errorBudgetFraction : 0};
    // An edit in code that a later one made dead does nothing. What it saved goes to the next step.
    const std::set<std::size_t> dead = screening_.deadSites(version.settings);
    for (const std::size_t site : dead) {
        version.settings[site] = {};
        version.settings[site].amounts.fill(editable_.sites[site].neutral);
    }
    SourceEdit carried;
    // Steps at one site read as one edit, as the last of them left it.
    std::map<std::optional<std::pair<std::size_t, std::size_t>>, std::size_t> rows;
    for (const Step& step : std::span(steps_).first(count)) {
        if (step.key && dead.contains(step.key->site)) {
            carried.speedup *= step.edit.speedup;
            carried.flipAdded += step.edit.flipAdded;
            continue;
        }
        const auto place =
            step.key ? std::optional(std::pair(step.key->site, step.key->version)) : std::nullopt;
        const std::size_t row = rows.try_emplace(place, rows.size()).first->second;
        version.edits.resize(rows.size());
        const SourceEdit before = std::exchange(version.edits[row], step.edit);
        version.edits[row].speedup *= before.speedup * carried.speedup;
        version.edits[row].flipAdded += before.flipAdded + carried.flipAdded;
        carried = {};
        for (const auto& [site, setting] : step.changes) {
            if (!dead.contains(site)) {
                version.changes.push_back({row, site, setting, !step.key});
            }
        }
    }
    return version;
}

}  // namespace shadelab
