#pragma once

#include "rewrite/stage/plan.hpp"

// How a value is kept in a texture. Most kinds are for 8 bits a channel, which is the one format that every
// device can draw to, and has the cheapest taps.
namespace shadelab::stage {

struct ValueEncoding {
    enum class Kind {
        Flag,     ///< One bit, for a value that is always one end of its range.
        Linear,   ///< One channel.
        Squared,  ///< One channel with the square root, which has finer steps near 0.
        Wide,     ///< Two channels.
        Float,    ///< One channel of floats, as it is.
    };

    Kind kind = Kind::Linear;
    Range range;

    /// A whole channel counts as 8.
    [[nodiscard]] int bits() const { return kind == Kind::Flag ? 1 : kind == Kind::Wide ? 16 : 8; }
    /// What is read back for this float.
    [[nodiscard]] float afterStoring(float value) const;
};

/// For the values that were seen, with room for some that were not.
ValueEncoding encodingFor(ValueEncoding::Kind kind, Range seen);

/// For each node that can only ever have two values, those.
std::vector<std::optional<Range>> flagsOf(const Graph& graph);

/// Each operation takes one of so many numbers for Node::expression.
constexpr std::uint32_t kEncodingSteps = 6;

/// What goes into each of its channels. For a flag it is 0 or 1.
Ids encode(Graph& graph, Id value, const ValueEncoding& encoding, std::uint32_t expression);
/// One channel with up to eight results of encode(), the first in the lowest bit.
Id packFlags(Graph& graph, const Ids& flags);
/// `bit` is that of a flag within its channel.
Id decode(Graph& graph, const Ids& channels, int bit, const ValueEncoding& encoding, ValueType type,
          std::uint32_t expression);

}  // namespace shadelab::stage
