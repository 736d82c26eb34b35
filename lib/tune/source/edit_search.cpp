// A lazy greedy search: a move's worth only falls as others are taken, so only the best is screened again.
// Counted operations merely predict time. So whenever the new steps should save enough to measure, they are
// written out, compiled and timed in paired frames, and those that the device does not repay are taken back.
#include "tune/source/edit_search.hpp"

#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {
namespace {

constexpr double kLeastCountedGain = 1.01;
constexpr double kLeastMeasuredGain = 1.015;
constexpr int kAllVariants = -1;
/// A move is tried in a copy of its function if it saves this much, and adds this much loss in the original.
constexpr double kGainForCopy = 1.05;
constexpr double kLossForCopy = 0.2;
constexpr double kHopelessExcess = 6;

/// The share of the pixels that is screened: the switchable code is several times slower than the plain code.
double screeningShare(const FrameSample& timing, Size whole) {
    constexpr double kPlainMs = 2.5;
    constexpr double kFewestPixels = 96 * 54;
    constexpr double kMostPixels = 192 * 108;
    const auto area = static_cast<double>(whole.area());
    return std::clamp(area * kPlainMs / timing.wholeMs, kFewestPixels, kMostPixels) / area;
}

}  // namespace

EditSearch::EditSearch(Renderer& renderer, const UserCode& code, std::vector<EditSite> sites,
                       const NodeTable& runs, std::span<const Frame> views, FrameSample timing, double limit,
                       const TuneOptions& options)
    : renderer_(renderer),
      code_(code),
      sites_(std::move(sites)),
      options_(options),
      timing_(std::move(timing)),
      screening_(renderer, code, sites_, runs, views, screeningShare(timing_, options.settings.size),
                 options),
      limit_(limit),
      settings_(neutralSettings(sites_)),
      current_(screening_.screen(settings_)) {}

void EditSearch::extend(double seconds, const std::function<void(std::string_view)>& report) {
    const Stopwatch spent(options_.now);
    const auto left = [&] { return seconds - timingSeconds_ - spent.seconds(); };
    const auto hasTime = [&] {
        report(steps_.empty() ? "screening edits" : steps_.back().edit.description);
        return left() > 0;
    };
    if (revision_ == 1) {
        tryExactEdits([&] { return hasTime() && spent.seconds() < 0.3 * seconds; });
    }
    // Screening new moves may take only a part of the time that is left, so that some can be taken.
    const auto sweep = [&] {
        const double kept = 0.35 * left();
        return screenNewMoves([&] { return hasTime() && left() > kept; });
    };
    for (bool mayRefit = true; hasTime();) {
        if (takeBestMove(hasTime)) {
            // The slower compiling is, the more steps share one.
            if (untimedGain() > 1.04 + 0.6 * timingSeconds_ / std::max(left(), 0.1)) {
                timeNewSteps();
            }
        } else if (!sweep()) {
            timeNewSteps();
            if (!std::exchange(mayRefit, false) || !refit(hasTime)) {
                break;
            }
            reopenMoves();
        }
    }
    timeNewSteps();
}

void EditSearch::loosen(double factor) {
    limit_ *= factor;
    reopenMoves();
}

void EditSearch::reopenMoves() {
    std::erase_if(prospects_, [&](const auto& item) {
        return item.second.gain > 1.02 && item.second.result.excess < 1.3 * limit_;
    });
}

/// Only the device can say whether these pay. Small ones of a kind are timed together.
void EditSearch::tryExactEdits(const std::function<bool()>& hasTime) {
    for (const EditSite::Kind kind :
         {EditSite::Kind::Hoist, EditSite::Kind::Specialize, EditSite::Kind::EndTest}) {
        if (!hasTime()) {
            break;
        }
        for (std::size_t site = 0; site < sites_.size(); ++site) {
            if (sites_[site].kind != kind) {
                continue;
            }
            if (kind == EditSite::Kind::EndTest && untimedGain() > 1.05 && hasTime()) {
                timeNewSteps();
            }
            SiteSettings settings = settings_;
            settings[site].amounts.fill(1);
            const EditMove move{site};
            addStep({move.key(),
                     {},
                     describeMove(code_, sites_, settings, move),
                     1 / (1 - std::min(sites_[site].share, 0.9))},
                    settings, current_);
        }
        timeNewSteps();
    }
    current_ = screening_.screen(settings_);
    ++revision_;
}

std::vector<EditMove> EditSearch::openMoves() const {
    std::vector<EditMove> moves;
    for (std::size_t site = 0; site < sites_.size(); ++site) {
        for (const EditMove& move : movesAt(sites_, settings_, site, std::nullopt)) {
            moves.push_back(move);
        }
    }
    const auto costsTooMuch = [&](const EditMove& move) {
        const auto known = prospects_.find({move.site, move.variant, std::nullopt});
        return known != prospects_.end() && known->second.gain > kGainForCopy &&
               known->second.result.excess < kHopelessExcess &&
               known->second.worth < std::log(known->second.gain) / kLossForCopy;
    };
    for (std::size_t copy = 0; copy < sites_.size(); ++copy) {
        for (std::size_t site = 0; sites_[copy].kind == EditSite::Kind::Copy && site < sites_.size();
             ++site) {
            std::ranges::copy_if(movesAt(sites_, settings_, site, copy), std::back_inserter(moves),
                                 costsTooMuch);
        }
    }
    std::erase_if(moves, [&](const EditMove& move) {
        return unpaid_.contains({move.site, move.variant}) || unpaid_.contains({move.site, kAllVariants});
    });
    return moves;
}

void EditSearch::screenMove(const EditMove& move, bool isQuick) {
    // So that among moves which lose nothing, the one that saves most comes first.
    constexpr double kLeastLoss = 0.02;
    Prospect& prospect = prospects_[move.key()] = {.revision = revision_};
    if (std::optional<SiteSettings> settings = afterMove(sites_, settings_, move, screening_)) {
        ++screened;
        prospect.result = screening_.screen(*settings, limit_, isQuick);
        prospect.settings = std::move(*settings);
        prospect.gain = prospect.result.gainOver(current_);
        if (prospect.result.excess <= limit_ && prospect.gain >= kLeastCountedGain) {
            prospect.worth =
                std::log(prospect.gain) / (std::max(prospect.result.lossOver(current_), 0.0) + kLeastLoss);
        }
    }
}

bool EditSearch::screenNewMoves(const std::function<bool()>& hasTime, std::optional<std::size_t> site) {
    const int before = screened;
    for (const EditMove& move : openMoves()) {
        const auto milder = prospects_.find({move.site, move.milder.value_or(-1), move.copy});
        const bool isHopeless = milder != prospects_.end() && milder->second.result.excess > limit_;
        if (!prospects_.contains(move.key()) && site.value_or(move.site) == move.site && !isHopeless &&
            hasTime()) {
            screenMove(move, true);
        }
    }
    return screened > before;
}

bool EditSearch::takeBestMove(const std::function<bool()>& hasTime) {
    const std::vector<EditMove> moves = openMoves();
    const auto worthOf = [&](const EditMove& move) {
        return prospects_.contains(move.key()) ? prospects_[move.key()].worth : 0;
    };
    while (true) {
        const auto best = std::ranges::max_element(moves, {}, worthOf);
        if (best == moves.end() || worthOf(*best) == 0 || !hasTime()) {
            return false;
        }
        if (prospects_[best->key()].revision != revision_ || !prospects_[best->key()].result.isComplete) {
            screenMove(*best, false);
            continue;
        }
        const Prospect prospect = prospects_[best->key()];
        addStep({best->key(), {}, describeMove(code_, sites_, prospect.settings, *best), prospect.gain},
                prospect.settings, prospect.result);
        // The moves at its site now start from elsewhere. Those that lost too much or saved nothing stay
        // closed.
        std::erase_if(prospects_, [&](const auto& item) {
            return std::get<0>(item.first) == best->site && item.second.worth > 0;
        });
        screenNewMoves(hasTime, best->site);
        return true;
    }
}

/// Scales each constant that the edits have brought in, up or down, for as long as that lessens the loss.
bool EditSearch::refit(const std::function<bool()>& hasTime) {
    constexpr double kLeastRecovery = 0.01;
    SiteSettings best = settings_;
    Screened least = current_;
    for (const double step : {1.12, 1.04}) {
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            const EditSite& site = sites_[index];
            const bool isEdited = std::ranges::any_of(best[index].amounts,
                                                      [&](double amount) { return amount != site.neutral; });
            const bool isFitted = isEdited && (site.kind == EditSite::Kind::Weight ||
                                               (site.hasValue() && best[index].value != glm::dvec3(0)));
            for (double factor = step; isFitted && hasTime();) {
                SiteSettings trial = best;
                for (std::size_t part = 0; part < kFunctionVersions; ++part) {
                    double& number = site.hasValue() ? trial[index].value[static_cast<int>(part)]
                                                     : trial[index].amounts[part];
                    number = site.hasValue() || number != site.neutral ? tidied(number * factor) : number;
                }
                const Screened result = screening_.screen(trial, limit_);
                if (result.excess <= limit_ && result.lossOver(least) < -kLeastRecovery &&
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

void EditSearch::addStep(Step step, const SiteSettings& settings, const Screened& result) {
    for (std::size_t site = 0; site < sites_.size(); ++site) {
        if (settings[site] != settings_[site]) {
            step.changes.emplace_back(site, settings[site]);
        }
    }
    step.edit.flipAdded = result.flip - current_.flip;
    step.excess = result.excess;
    steps_.push_back(std::move(step));
    settings_ = settings;
    current_ = result;
    ++revision_;
}

double EditSearch::untimedGain() const {
    double gain = 1;
    for (const Step& step : std::span(steps_).subspan(timedSteps_)) {
        gain *= step.gain;
    }
    return gain;
}

std::unique_ptr<Pipeline> EditSearch::compiled(const SiteSettings& settings) const {
    return readyPipeline(renderer_, code_.withTexts(editedTexts(code_, sites_, settings), options_.tunedName),
                         timing_);
}

void EditSearch::timeNewSteps() {
    constexpr double kTimingSeconds = 0.4;
    if (timedSteps_ == steps_.size()) {
        return;
    }
    const Stopwatch spent(options_.now);
    const double counted = untimedGain();
    double measured = 0;
    std::unique_ptr<Pipeline> pipeline;
    try {
        if (!timed_) {
            timed_ = compiled(settingsAfter(timedSteps_));
        }
        pipeline = compiled(settings_);
        const std::vector<Contender> contenders = {drawing(*timed_, timing_.frames),
                                                   drawing(*pipeline, timing_.frames)};
        measured = timePaired(contenders, {.budgetSeconds = kTimingSeconds, .now = options_.now})
                       .timings.back()
                       .speedup.value;
        // A compiler may round the real code otherwise, which changes every number that a hash makes.
        const double change = options_.excessOf(
            {.flipCovered = compareImages(timed_->read(), pipeline->read()).error.flipCovered});
        measured = change > std::max(2.5 * current_.excess, 0.4) ? 0 : measured;
    } catch (const InputError&) {
        measured = 0;  // A macro or a constant expression may not allow what the switchable code did.
    }
    const bool pays = measured > std::max(std::pow(counted, 0.2), kLeastMeasuredGain);
    // Counting misjudges stand-ins most, so they take the blame for a batch that holds any.
    const auto isStandIn = [&](const Step& step) {
        return step.key && sites_[std::get<0>(*step.key)].kind == EditSite::Kind::StandIn;
    };
    const bool hasStandIn = std::ranges::any_of(std::span(steps_).subspan(timedSteps_), isStandIn);
    for (Step& step : std::span(steps_).subspan(timedSteps_)) {
        step.gain = pays ? std::pow(measured, std::log(step.gain) / std::log(counted)) : 1;
        if (!pays && step.key && isStandIn(step) == hasStandIn) {
            unpaid_.emplace(std::get<0>(*step.key), hasStandIn ? kAllVariants : std::get<1>(*step.key));
        }
    }
    if (pays) {
        timed_ = std::move(pipeline);
    } else {
        steps_.resize(timedSteps_);
        settings_ = settingsAfter(timedSteps_);
        current_ = screening_.screen(settings_);
        ++revision_;
    }
    timedSteps_ = steps_.size();
    timingSeconds_ = spent.seconds();
}

SiteSettings EditSearch::settingsAfter(std::size_t steps) const {
    SiteSettings settings = neutralSettings(sites_);
    for (const Step& step : std::span(steps_).first(steps)) {
        for (const auto& [site, setting] : step.changes) {
            settings[site] = setting;
        }
    }
    return settings;
}

void EditSearch::retreat(const Frame* frame, const std::optional<ImageRegion>& patch, double overshoot) {
    constexpr double kMargin = 0.93;
    const bool isSeen = frame != nullptr && screening_.addView(*frame, patch, settings_, overshoot * limit_);
    limit_ =
        isSeen ? kMargin * limit_ : std::min(limit_, current_.excess) * std::min(kMargin / overshoot, 0.75);

    // The chain is played again. A step that no longer fits goes, and so does any later one at its sites.
    std::vector<Step> old = std::exchange(steps_, {});
    settings_ = neutralSettings(sites_);
    current_ = screening_.screen(settings_);
    std::set<std::size_t> dropped;
    for (Step& step : old) {
        SiteSettings settings = settings_;
        bool fits = true;
        for (const auto& [site, setting] : step.changes) {
            settings[site] = setting;
            fits = fits && !dropped.contains(site);
        }
        const Screened result =
            fits ? (sites_[step.changes.front().first].isExact() ? current_
                                                                 : screening_.screen(settings, limit_))
                 : Screened();
        if (fits && result.excess < limit_) {
            addStep({step.key, {}, step.edit, step.gain}, settings, result);
            continue;
        }
        for (const auto& change : step.changes) {
            dropped.insert(change.first);
        }
    }
    // Milder moves at those sites may still fit.
    std::erase_if(prospects_, [&](const auto& item) { return dropped.contains(std::get<0>(item.first)); });
    current_ = screening_.screen(settings_);
    timedSteps_ = steps_.size();
    timed_.reset();
}

TunedSource EditSearch::version(double share) const {
    std::size_t count = steps_.size();
    while (count > 0 && steps_[count - 1].excess > share * limit_) {
        --count;
    }
    TunedSource source{editedTexts(code_, sites_, settingsAfter(count))};
    // Steps at one site read as one edit, as the last of them left it.
    std::map<std::pair<std::size_t, std::optional<std::size_t>>, std::size_t> rows;
    for (const Step& step : std::span(steps_).first(count)) {
        const auto place = step.key ? std::pair(std::get<0>(*step.key), std::get<2>(*step.key))
                                    : std::pair(sites_.size(), std::optional<std::size_t>());
        const std::size_t row = rows.try_emplace(place, source.edits.size()).first->second;
        source.edits.resize(rows.size());
        const SourceEdit before = std::exchange(source.edits[row], step.edit);
        source.edits[row].speedup = before.speedup * step.gain;
        source.edits[row].flipAdded += before.flipAdded;
    }
    return source;
}

}  // namespace shadelab
