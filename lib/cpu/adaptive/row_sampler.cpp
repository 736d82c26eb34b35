#include "cpu/adaptive/row_sampler.hpp"

#include <cmath>
#include <glm/common.hpp>

namespace shadelab::cpu {
namespace {

void fillGap(std::int32_t from, std::int32_t to, ColorPlanes& planes) {
    const auto at = [&](std::int32_t pixel) {
        return glm::vec3(planes[0][pixel], planes[1][pixel], planes[2][pixel]);
    };
    glm::vec3 light = at(from);
    const glm::vec3 step = (at(to) - light) / static_cast<float>(to - from);
    for (std::int32_t pixel = from + 1; pixel < to; ++pixel) {
        light += step;
        planes[0][pixel] = light.x;
        planes[1][pixel] = light.y;
        planes[2][pixel] = light.z;
    }
}

}  // namespace

void RowSampler::sample(const Tile& tile, TileLight& light) {
    gaps_.clear();
    for (int y = 0; y < tile.visible.bottom; ++y) {
        findSpans(tile, y);
    }
    samples_.lightRequests(0, true, light);
    while (!gaps_.empty()) {
        smallerGaps_.clear();
        for (const Gap& gap : gaps_) {
            if (gap.to - gap.from < 2) {
                continue;
            }
            if (isLinear(gap)) {
                fillGap(gap.from, gap.to, light.plain);
                if (samples_.hasTinted()) {
                    fillGap(gap.from, gap.to, light.tinted);
                }
            } else {
                const std::int32_t middle = (gap.from + gap.to) / 2;
                samples_.request(middle, SampleKind::Adaptive);
                smallerGaps_.push_back({gap.from, middle});
                smallerGaps_.push_back({middle, gap.to});
            }
        }
        gaps_.swap(smallerGaps_);
        samples_.lightRequests(0, true, light);
    }
}

void RowSampler::findSpans(const Tile& tile, int y) {
    const Plane<float>& depths = tile.inverseDepths[0];
    const float depthStep = samples_.depthStep();
    const std::int32_t end = y * kStride + tile.extent.right;
    for (std::int32_t first = y * kStride; first < y * kStride + tile.visible.right;) {
        const std::int32_t surface = samples_.surfaceAt(first);
        std::int32_t last = first;
        while (last + 1 < end && samples_.surfaceAt(last + 1) == surface &&
               std::abs(depths[last + 1] - depths[last]) <= depthStep * depths[last]) {
            ++last;
        }
        if (surface != 0) {
            cutSpan(first, last, tile.extent.right);
        }
        first = last + 1;
    }
}

void RowSampler::cutSpan(std::int32_t first, std::int32_t last, int rowLength) {
    const int step = state_.technique().step;
    const bool inSegments = state_.technique().rate == Rate::Segment;
    const auto request = [&](std::int32_t pixel) {
        const int x = pixel % kStride;
        const bool atEdge = (pixel == first && x != 0) || (pixel == last && x != rowLength - 1);
        samples_.request(pixel, atEdge ? SampleKind::Edge : SampleKind::Regular);
    };
    request(first);
    for (std::int32_t from = first; from < last;) {
        const int longest =
            inSegments ? std::min(step, static_cast<int>(std::bit_floor(static_cast<unsigned>(last - from))))
                       : step - (from % kStride & (step - 1));
        const std::int32_t to = std::min(from + longest, last);
        request(to);
        gaps_.push_back({from, to});
        from = to;
    }
}

bool RowSampler::isLinear(const Gap& gap) const {
    const Probe& from = samples_.probeAt(gap.from);
    const Probe& to = samples_.probeAt(gap.to);
    const auto length = static_cast<float>(gap.to - gap.from);
    // A larger key means a normal that changes faster.
    const float bend = bendOf(*std::max_element(&samples_.keys()[gap.from], &samples_.keys()[gap.to]));
    if (from.signature != to.signature || length > std::min(from.cutoffReach, to.cutoffReach) ||
        length * samples_.turnOf(bend) > std::min(from.turnBudget, to.turnBudget)) {
        return false;
    }
    const Technique& technique = state_.technique();
    if (technique.rate == Rate::Segment) {
        return true;
    }
    if (technique.test == AdaptiveTest::PerLight) {
        return samples_.largestLightChange(gap.from, gap.to) <= technique.threshold;
    }
    const glm::vec3 change = glm::abs(from.perceived - to.perceived);
    return std::max({change.x, change.y, change.z}) <= technique.threshold;
}

}  // namespace shadelab::cpu
