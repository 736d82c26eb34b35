#pragma once

#include "language/analysis/kernel.hpp"
#include "rewrite/moves.hpp"

// Shapes of code that several edits look for.
namespace shadelab {

/// Never remove a term that has over this share of the cost.
constexpr double kMostRemovedShare = 0.85;

/// A float, or a vector of up to three, as Setting::value can hold.
bool isSmallFloat(const glsl::Type& type);
bool isSum(const glsl::Node& node);
/// As in fract(sin(x) * 43758.5), which any error changes wholly.
bool makesHash(const glsl::Node& call);
/// Whether anything but its counter may end a loop.
bool mayEndEarly(const glsl::Dataflow& code, const glsl::Node& loop);

/// Of the loop that holds the node.
std::optional<glsl::SymmetricKernel> kernelAround(const Occurrence& at);
/// Whether an edit of this kind has changed the loop that holds the list's site.
bool isLoopEditedBy(const MoveList& moves, std::string_view rewrite, double neutral);

/// `x += E`, `x *= E`, `x = x + E` or `x = mix(x, c, E)`, for an x that lasts from one iteration to the next.
struct Accumulation {
    const glsl::Node* assignment = nullptr;
    const glsl::Variable* sum = nullptr;
    const glsl::Node* term = nullptr;  ///< E
};

std::vector<Accumulation> accumulationsIn(const glsl::Dataflow& code, const glsl::Node& loop);

/// Offers a move that leaves a loop `share` of its iterations: alone, and with each way to make up for the
/// rest. They are of the four series from `series`.
void offerShorterLoop(MoveList& moves, double amount, double share, int series);

}  // namespace shadelab
