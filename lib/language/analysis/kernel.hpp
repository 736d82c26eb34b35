#pragma once

#include "language/analysis/loops.hpp"

namespace shadelab::glsl {

/// A loop that takes samples evenly on both sides of a point, or round it, as a blur does. Leaving out its
/// last iterations would make it lopsided, and move the picture.
class SymmetricKernel {
public:
    /// Nothing unless the counter runs from -n to n, or some value of the counter alone has a mean of zero.
    static std::optional<SymmetricKernel> of(const Dataflow& code, const Node& loop);

    /// Whether it stays symmetric without this many iterations at each end.
    [[nodiscard]] bool allowsTrimming(int iterations) const;
    /// Whether it does with steps this many times as long.
    [[nodiscard]] bool allowsStride(double factor) const;

    const Node* start = nullptr;       ///< The counter's first value.
    std::vector<const Node*> offsets;  ///< What is symmetric.

private:
    /// The values of one component of an offset, in each iteration. Where the loop stops one short of its
    /// mirror image, as in `i < 4` from -4, that one is included.
    std::vector<std::vector<double>> series_;
};

}  // namespace shadelab::glsl
