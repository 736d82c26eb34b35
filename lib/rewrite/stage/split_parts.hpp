#pragma once

#include <utility>

#include "rewrite/stage/split.hpp"

// What the two sides of a split share: the passes that store values, and the pass that loads them.
namespace shadelab::stage {

using Anchors = std::array<Anchor, 2>;

/// The bits of one texture, of which flags fill one channel at a time.
struct Packing {
    struct Field {
        const StoredValue* value = nullptr;
        int channel = 0;
        int bit = 0;
    };

    std::vector<Field> fields;
    std::set<Anchors> taps;
    std::size_t target = 0;  ///< Among Setup::textures.
    int channels = 0;
    int flagChannel = 0;
    int flags = 8;

    [[nodiscard]] int channelsFor(int bits) const { return bits == 1 && flags < 8 ? 0 : (bits + 7) / 8; }

    void add(const StoredValue& value) {
        const int bits = value.encoding.bits();
        const int first = std::exchange(channels, channels + channelsFor(bits));
        if (bits == 1 && flags == 8) {
            flagChannel = first;
            flags = 0;
        }
        fields.push_back(bits == 1 ? Field{&value, flagChannel, flags++} : Field{&value, first});
    }
};

struct Split {
    Setup& setup;
    const PassOnGrid& from;
    Margin margin = Margin::None;
    int marginTexels = 0;
    SizeRule size;  ///< Of the added passes.

    /// The author's tap of that family which is nearest to the anchor.
    [[nodiscard]] Id tapNear(const Anchor& anchor, std::size_t axis) const;
    /// The value as a varying, where there is a vertex stage.
    Id interpolated(Graph& graph, Id value, std::uint32_t expression, const char* name) const;
    /// Those of the table in `target`. `role` says how the graph's pass learns its size.
    Id stepsOf(Graph& graph, std::size_t axis, Uniform::Role role, std::size_t target,
               std::uint32_t expression) const;
};

/// The code of the pass that draws one texture. Any pass that it needs to learn a size from joins `added`.
Graph storingGraph(const Split& split, const Packing& packing, Plan& added);

/// The code of the pass that is split, once it reads those textures.
Graph loadingGraph(const Split& split, const std::vector<Packing>& packings);

}  // namespace shadelab::stage
