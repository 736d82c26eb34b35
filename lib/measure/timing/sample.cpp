// An engine submits one frame while the GPU draws the one before, so its frame time is the longer of the two
// and not their sum. On a device that queues frames, a sample therefore times one frame alone and then a
// burst of frames in flight together. Both pay once for filling and draining the queue, which cancels in
// their difference. Fences within the burst would not do: a threaded driver signals them late.
#include "measure/timing/sample.hpp"

#include <algorithm>
#include <limits>

namespace shadelab {
namespace {

/// The longest that the processor is expected to take to wake from a wait for the device.
constexpr double kWakeUpMs = 0.3;

Sample takeFencedSample(const Contender& contender, const SamplePlan& plan, const WallTime& now) {
    const Stopwatch wall(now);
    if (plan.clock != nullptr) {
        plan.clock->begin();
    }
    double firstMs = std::numeric_limits<double>::infinity();
    contender.run(plan.round);
    // The last frame is left for finish() to flush: after a flush of its own, Zink's glFinish does not wait.
    for (int repeat = 1; repeat < plan.repeats; ++repeat) {
        if (!plan.finishesEachFrame) {
            contender.flush();
        }
        firstMs = repeat == 1 && contender.queuesFrames ? wall.milliseconds() : firstMs;
        if (plan.finishesEachFrame) {
            contender.finish();
        }
        contender.run(plan.round);
    }
    const double drawnMs = wall.milliseconds();
    if (plan.clock != nullptr) {
        plan.clock->end();
    }
    contender.finish();
    const double wallMs = wall.milliseconds();
    // A driver whose queue is full waits inside a call, which only the first frame is sure to escape.
    const bool mayHaveWaited = plan.finishesEachFrame || wallMs - drawnMs > 1.5 * wallMs / plan.repeats;
    const double submitMs = mayHaveWaited ? std::min(drawnMs, firstMs * plan.repeats) : drawnMs;
    return {submitMs / plan.repeats,
            wallMs / plan.repeats,
            wallMs,
            {plan.clock != nullptr ? plan.clock->take(true) : std::nullopt, wallMs,
             contender.queuesFrames ? submitMs + kWakeUpMs : 0, plan.repeats}};
}

}  // namespace

Sample takeSample(const Contender& contender, const SamplePlan& plan, const WallTime& now) {
    if (!contender.queuesFrames || plan.repeats == 1) {
        return takeFencedSample(contender, plan, now);
    }
    const Sample single = takeFencedSample(contender, {plan.round, 1, plan.clock}, now);
    const Sample burst =
        takeFencedSample(contender, {plan.round, plan.repeats, nullptr, plan.finishesEachFrame}, now);
    const double submitMs = burst.submitMs;
    // Filling and draining cost no more than one submission and one waking, whatever disturbed the single
    // frame.
    const double leastMs = (burst.spentMs - submitMs - kWakeUpMs) / plan.repeats;
    const double frameMs =
        plan.finishesEachFrame
            ? burst.frameMs - submitMs
            : std::clamp((burst.spentMs - single.spentMs) / (plan.repeats - 1), leastMs, burst.frameMs);
    return {submitMs, std::max(frameMs, submitMs), single.spentMs + burst.spentMs, single.span};
}

}  // namespace shadelab
