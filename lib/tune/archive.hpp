#pragma once

#include <list>

#include "tune/candidate.hpp"

namespace shadelab {

/// The confirmed candidates that no other beats in both speed and error, and the fastest that has no edits.
/// Nothing but a faster candidate, or a simpler one as fast, ever takes the place of a leader.
class Archive {
public:
    explicit Archive(const Candidate& reference) : reference_(reference), unedited_(reference) {}

    [[nodiscard]] const Candidate& reference() const { return reference_; }
    [[nodiscard]] const Candidate& leader() const { return front_.empty() ? reference_ : front_.back(); }
    /// The one to beat. Techniques without edits compete only among themselves, so that an early lead by
    /// edits cannot hide the way to a better rate.
    [[nodiscard]] const Candidate& rivalOf(const Technique& technique) const {
        return isEdited(technique) ? leader() : unedited_;
    }
    /// From the least error to the fastest.
    [[nodiscard]] const std::list<Candidate>& front() const { return front_; }
    /// All that moves may start from.
    [[nodiscard]] std::vector<const Candidate*> members() const;

    /// Whether a candidate that does not lead would still be worth having, for its much smaller error.
    [[nodiscard]] bool hasRoomFor(const Candidate& candidate) const;
    /// Gives the candidate its id. It takes the place of the one that is `replaced`, if any.
    void add(Candidate& candidate, std::optional<int> replaced = {});

private:
    [[nodiscard]] bool isEdited(const Technique& technique) const;

    Candidate reference_;
    Candidate unedited_;
    std::list<Candidate> front_;
    int added_ = 0;
};

}  // namespace shadelab
