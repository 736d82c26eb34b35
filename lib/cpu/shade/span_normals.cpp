#include "cpu/shade/span_normals.hpp"

#include <cmath>
#include <glm/geometric.hpp>

namespace shadelab::cpu {
namespace {

/// A unit vector at a place along a batch, which need not be a whole pixel.
struct SpanPoint {
    float place;
    glm::vec3 vector;
};

/// Fills the pixels after `from`, up to and including `to`. `z` is the length of the sum of their vectors,
/// so a straight line between them is 1 - z / 2 too short at its middle.
void bisectBetween(const SpanPoint& from, const SpanPoint& to, float z, float tolerance, Columns3& out) {
    const int first = static_cast<int>(from.place) + 1;
    const int last = static_cast<int>(to.place);
    if (first > last) {
        return;
    }
    if (1 - z / 2 > tolerance) {
        const SpanPoint middle = {(from.place + to.place) / 2,
                                  (from.vector + to.vector) / std::max(z, 1e-6F)};
        const float halved = std::sqrt(2 + z);
        bisectBetween(from, middle, halved, tolerance, out);
        bisectBetween(middle, to, halved, tolerance, out);
        return;
    }
    const glm::vec3 step = (to.vector - from.vector) / (to.place - from.place);
    glm::vec3 vector = from.vector + step * (static_cast<float>(first) - from.place);
    for (int i = first; i <= last; ++i, vector += step) {
        out.set(i, vector);
    }
}

/// Calls put(i, value) from `first` up to `end`, for values that turn by equal angles.
template <typename Value, typename Put>
void recur(int first, int end, Value now, Value next, float twiceCosine, const Put& put) {
    for (int i = first; i < end; ++i) {
        put(i, now);
        const Value after = next * twiceCosine - now;
        now = next;
        next = after;
    }
}

}  // namespace

void SpanNormals::findSpans(const Batch& batch, const Placement& placement) {
    int count = 0;
    for (int i = 0; i < batch.count; ++i) {
        starts_[count] = i;
        count +=
            i == 0 || batch.ids[i] != batch.ids[i - 1] || batch.pixels[i] != batch.pixels[i - 1] + 1 ? 1 : 0;
    }
    starts_[count] = batch.count;
    for (int span = 0; span < count; ++span) {
        const int last = starts_[span + 1] - 1;
        ids_[span] = batch.ids[last];
        endPlaces_[0].weights.set(span, placement.weights.at(starts_[span]));
        endPlaces_[1].weights.set(span, placement.weights.at(last));
        share_[span] = 1 / static_cast<float>(std::max(last - starts_[span], 1));
    }
    spans_ = {batch.tile, batch.run, nullptr, ids_.data(), count};
}

void SpanNormals::turn(const glm::vec4* vectors, Columns3& out) {
    for (int span = 0; span < spans_.count; ++span) {
        for (int corner = 0; corner < 3; ++corner) {
            corners_[corner].set(span, vectors[spans_.triangle(span).vertices[corner]]);
        }
    }
    for (int end = 0; end < 2; ++end) {
        kernels_.vectors.slerpCorners(spans_.count, corners_, endPlaces_[end].weights, ends_[end]);
    }
    kernels_.vectors.startTurning(spans_.count, ends_[0], ends_[1], share_, second_, twiceCosine_);
    for (int span = 0; span < spans_.count; ++span) {
        recur(starts_[span], starts_[span + 1], ends_[0].at(span), second_.at(span), twiceCosine_[span],
              [&](int i, const glm::vec3& vector) { out.set(i, vector); });
    }
}

void SpanNormals::turnCosines(const glm::vec3& direction, Column& out) const {
    for (int span = 0; span < spans_.count; ++span) {
        const glm::vec3 facing = spans_.triangle(span).isBack ? -direction : direction;
        recur(starts_[span], starts_[span + 1], glm::dot(ends_[0].at(span), facing),
              glm::dot(second_.at(span), facing), twiceCosine_[span],
              [&](int i, float cosine) { out[i] = cosine; });
    }
}

void SpanNormals::bisect(const glm::vec4* vectors, float tolerance, Columns3& out) {
    for (int end = 0; end < 2; ++end) {
        kernels_.raster.interpolate(spans_, endPlaces_[end], vectors, ends_[end], second_.x);
        kernels_.vectors.makeUnit(spans_.count, ends_[end]);
    }
    // Below this, rounding would keep the halving from ever ending.
    const float reachable = std::max(tolerance, 1e-6F);
    for (int span = 0; span < spans_.count; ++span) {
        const SpanPoint first = {static_cast<float>(starts_[span]), ends_[0].at(span)};
        const SpanPoint last = {static_cast<float>(starts_[span + 1] - 1), ends_[1].at(span)};
        out.set(starts_[span], first.vector);
        bisectBetween(first, last, glm::length(first.vector + last.vector), reachable, out);
    }
}

}  // namespace shadelab::cpu
