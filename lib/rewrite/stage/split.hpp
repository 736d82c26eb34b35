#pragma once

#include "rewrite/stage/encoding.hpp"
#include "rewrite/stage/grid.hpp"

// Writes the passes that store some values of a pass, and makes that pass read them.
namespace shadelab::stage {

/// Values of one shape.
struct StoredValue {
    Ids nodes;
    ValueEncoding encoding;
};

/// What an added pass holds beyond the edges of the input.
enum class Margin {
    None,
    Plain,    ///< Enough texels that the outermost read only what is outside the input.
    Clamped,  ///< The same, for a pass that may read further out than that.
};

struct Layout {
    Margin margin = Margin::None;
    int channels = 4;  ///< That each texture may use.

    bool operator==(const Layout&) const = default;
};

/// One pass of a plan, with what is known of it on one grid.
struct PassOnGrid {
    const Plan& plan;
    std::size_t pass = 0;
    const Geometry& geometry;
    Grid grid;
    TargetFormat format = TargetFormat::Rgba8;
    std::vector<GridValue> values;
};

/// Nothing if the host cannot give the passes their sizes.
std::optional<Plan> splitPass(Setup& setup, const PassOnGrid& from, const std::vector<StoredValue>& stored,
                              Layout layout);

}  // namespace shadelab::stage
