#pragma once

#include "rewrite/stage/geometry.hpp"

// A grid is the set of places at which an added pass runs. This finds what a pass could compute there.
namespace shadelab::stage {

struct GridAxis {
    enum class Kind {
        None,   ///< One texel long.
        Pixel,  ///< The columns or rows of the pass itself.
        Texel,  ///< Those of its input.
        Phase,  ///< Steps from 0 to 1.
        Value,  ///< The same for any value in that range that comes from a texture. Only the first axis can
                ///< be this.
    };

    Kind kind = Kind::None;
    std::size_t phase = 0;  ///< Among Geometry::phases.
    int steps = 0;
};

struct Grid {
    std::array<GridAxis, 2> axes;
    std::string stem;  ///< See Pass.
    std::string purpose;
    bool isFiltered = false;  ///< It is read between its steps.
    bool isStill = false;     ///< It is drawn only once.

    [[nodiscard]] bool hasAxis(GridAxis::Kind kind) const {
        return axes[0].kind == kind || axes[1].kind == kind;
    }
    /// `margin` is a share of the input's size that is added along the axes of its texels.
    [[nodiscard]] SizeRule sizeFor(const Setup& setup, const SizeRule& ofPass, double margin = 0) const;
};

/// The texels of one family that a value is made from, along one axis. For a Value axis, the family is the
/// node that it is a function of.
struct Footprint {
    std::size_t family = 0;
    int lowest = 0;
    int highest = 0;

    bool operator==(const Footprint&) const = default;
};

/// The texel at which a stored value is read, along one axis: a family and an offset in it.
using Anchor = std::optional<std::pair<std::size_t, int>>;

struct GridValue {
    bool isComputable = false;
    bool isRoot = false;       ///< The grid gives it, without its operands.
    bool isStorable = false;   ///< It is computable, and changes along the grid.
    bool isUnbounded = false;  ///< It reads a texture whose range is not known.
    std::array<std::optional<Footprint>, 2> footprints;
    std::array<Anchor, 2> anchors;
    /// Values of one shape are the same function of the texels round their anchors, so one channel serves
    /// all.
    std::size_t shape = 0;

    [[nodiscard]] bool hasFootprint() const { return footprints[0] || footprints[1]; }
};

/// For each node.
std::vector<GridValue> valuesOnGrid(const Setup& setup, const Pass& pass, const Geometry& geometry,
                                    const Grid& grid);

}  // namespace shadelab::stage
