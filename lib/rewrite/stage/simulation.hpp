#pragma once

#include <functional>

#include "rewrite/stage/plan.hpp"

// Runs a plan at a few pixels, on made-up inputs, to learn the ranges of its values and to check a move. A
// tap into an added pass runs that pass at the texel, so coordinates, margins and rounding are all tested.
namespace shadelab::stage {

/// Sees each value of one pass as it is computed, and may change it.
struct Observer {
    std::size_t pass = 0;
    std::function<void(Id, Lanes&)> visit;
};

/// The batches of kLanes pixels that are run. Another `first` gives other pixels and inputs.
struct Batches {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
};

/// The pixels on which a move is fitted, and the others on which it is then checked.
constexpr Batches kFittingBatches{0, 12};
constexpr Batches kCheckingBatches{12, 24};
/// In this one, each input is one colour all over.
constexpr Batches kFlatBatch{1000, 1};

using Colors = std::vector<std::array<float, 4>>;

/// What the last pass draws.
Colors simulate(const Setup& setup, const Plan& plan, Batches batches, const Observer& observer = {});

/// Every value of one pass, at one pixel of it in each case.
std::vector<Lanes> sampleValues(const Setup& setup, const Plan& plan, std::size_t pass);

/// For each node of one pass, from 0 to the furthest values that were seen.
std::vector<Range> sampleRanges(const Setup& setup, const Plan& plan, std::size_t pass);

/// Whether its picture jumps where a row of pixels lies just on the edge or the centre of a row of texels, as
/// at a scale of 2.5. Rounding then picks the side, and may pick the other in a pass whose rows run the other
/// way.
bool jumpsBetweenRows(const Setup& setup, const Pass& pass);

/// In levels of 8 bits. It counts a rare large error, and a small one that is everywhere.
double errorBetween(const Setup& setup, const Colors& expected, const Colors& actual);

/// Mixes numbers into one that looks random, and is the same on every machine.
std::uint32_t hashOf(std::initializer_list<std::uint32_t> numbers);

}  // namespace shadelab::stage
