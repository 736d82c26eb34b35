#pragma once

#include "rewrite/stage/plan.hpp"

// Which texels a pass reads, and which of its values say where the pixel is within a texel.
namespace shadelab::stage {

/// Names a set of lines across the picture at which a rounded coordinate steps, such as the edges of texels.
using Lattice = int;

/// Where a tap reads, along one axis.
struct TapPlace {
    /// Taps of one family are a fixed number of whole texels apart. Nothing for one that has mipmaps.
    std::optional<std::size_t> family;
    int offset = 0;
    std::optional<Lattice>
        lattice;          ///< Where the nearest filter steps. Nothing for a tap at a texel's centre.
    bool blends = false;  ///< It is filtered, and lies between two texels.
};

/// The position between two lines of a lattice, from 0 to 1.
struct Phase {
    /// A node whose value is `scale` times the phase, plus `bias`.
    struct Alias {
        Id node = 0;
        float scale = 1;
        float bias = 0;
    };
    std::vector<Alias> aliases;
};

struct Geometry {
    std::map<Id, std::array<TapPlace, 2>> taps;  ///< For every Op::Lookup.
    std::vector<int> homes;  ///< For each family, the offset of the texel under the pixel.
    std::vector<Phase> phases;
    std::vector<bool> readsTexture;   ///< For each node, as are the next two.
    std::vector<Lanes> samples;       ///< Those of sampleValues().
    std::vector<Range> ranges;        ///< As far as they were seen, and with 0.
    std::map<Id, Lattice> roundings;  ///< The nodes that round a coordinate.
};

Geometry geometryOf(const Setup& setup, const Plan& plan, std::size_t pass);

}  // namespace shadelab::stage
