#include "tune/archive.hpp"

#include "technique/user_code.hpp"

namespace shadelab {
namespace {

/// Each holds a pipeline, and is timed again at the end.
constexpr std::size_t kMostKept = 4;

double errorOf(const Candidate& candidate) {
    return candidate.judgement.error.flipCovered;
}

bool dominates(const Candidate& first, const Candidate& second) {
    return errorOf(first) <= errorOf(second) && first.speedup >= second.speedup;
}

/// Whether the first is as good with fewer options. Small differences in speed are noise.
bool isSimplerForm(const Candidate& first, const Candidate& second) {
    const auto optionsOf = [](const Candidate& one) {
        return std::ranges::count(toString(one.technique), ',');
    };
    return errorOf(first) <= errorOf(second) && kClearGain * first.speedup > second.speedup &&
           optionsOf(first) < optionsOf(second);
}

}  // namespace

bool Archive::hasRoomFor(const Candidate& candidate) const {
    constexpr double kLeastSpeedup = 1.3;
    const auto isAboutAsGood = [&](const Candidate& other) {
        return errorOf(other) <= 2 * errorOf(candidate) && other.speedup > 0.9 * candidate.speedup &&
               (&other == &front_.back() || !isSimplerForm(candidate, other));
    };
    return candidate.speedup > kLeastSpeedup && std::ranges::none_of(front_, isAboutAsGood);
}

bool Archive::isEdited(const Technique& technique) const {
    return hasUserCode(technique) && technique.model != reference_.technique.model;
}

std::vector<const Candidate*> Archive::members() const {
    std::vector<const Candidate*> all = {&reference_, &unedited_};
    for (const Candidate& candidate : front_) {
        all.push_back(&candidate);
    }
    return all;
}

void Archive::add(Candidate& candidate, std::optional<int> replaced) {
    candidate.id = ++added_;
    if (!isEdited(candidate.technique) && candidate.speedup >= unedited_.speedup) {
        unedited_ = candidate;
    }
    const Candidate* const fastest = &leader();
    front_.remove_if([&](const Candidate& other) {
        return other.id == replaced || (&other != fastest && isSimplerForm(candidate, other));
    });
    if (std::ranges::any_of(front_, [&](const Candidate& other) { return dominates(other, candidate); })) {
        return;
    }
    front_.remove_if([&](const Candidate& other) { return dominates(candidate, other); });
    front_.insert(std::ranges::upper_bound(front_, errorOf(candidate), {}, errorOf), candidate);
    if (front_.size() > kMostKept) {
        // Keep both ends, and drop the one that adds least speed to its more faithful neighbour.
        const auto added = [](auto entry) { return entry->speedup / std::prev(entry)->speedup; };
        auto weakest = std::next(front_.begin());
        for (auto entry = weakest; std::next(entry) != front_.end(); ++entry) {
            weakest = added(entry) < added(weakest) ? entry : weakest;
        }
        front_.erase(weakest);
    }
}

}  // namespace shadelab
