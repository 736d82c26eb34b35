#pragma once

#include "cpu/simd/kernels.hpp"

namespace shadelab::cpu {

/// The scanline methods of Romanyuk, Hast and Lyashenko for unit vectors. A span is a triangle's pixels along
/// a row of a batch. Its two ends are exact, with correct perspective; the methods fill in between.
class SpanNormals {
public:
    explicit SpanNormals(const Kernels& kernels) : kernels_(kernels) {}

    void findSpans(const Batch& batch, const Placement& placement);

    /// normalize=spherical: equal angles, by N(t + 1) = 2 cos(step) N(t) - N(t - 1).
    void turn(const glm::vec4* vectors, Columns3& out);
    /// The same recurrence for the cosine between the vectors that turn() last gave and a fixed direction.
    void turnCosines(const glm::vec3& direction, Column& out) const;
    /// normalize=bisect: halves the angle until a straight line is no more than `tolerance` too short.
    void bisect(const glm::vec4* vectors, float tolerance, Columns3& out);

private:
    const Kernels& kernels_;
    Batch spans_;  ///< One item for each span.
    ColumnOf<std::int32_t> ids_{};
    ColumnOf<int> starts_{};  ///< In the batch; there is one more than there are spans.
    std::array<Placement, 2> endPlaces_;
    std::array<Columns3, 2> ends_;
    std::array<Columns3, 3> corners_;
    Columns3 second_;
    Column share_{};
    Column twiceCosine_{};
};

}  // namespace shadelab::cpu
