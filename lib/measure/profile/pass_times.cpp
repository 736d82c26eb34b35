#include "measure/profile/pass_times.hpp"

#include <algorithm>
#include <cmath>

#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {

PassTimes timePasses(Pipeline& pipeline, std::span<const Frame> frames, const PairedOptions& options) {
    std::vector<std::string> names = pipeline.passes();
    std::vector<Contender> contenders{drawing(pipeline, frames)};
    for (std::size_t count = 0; count < names.size(); ++count) {
        Contender& part = contenders.emplace_back(contenders.front());
        part.run = [&pipeline, frames, count](int round) {
            pipeline.drawPasses(frames[round % frames.size()], count);
        };
        part.mustSettle = count > 0;
    }
    names.insert(names.begin(), "Prepares the frame on the processor, culling included.");

    PassTimes times{timePaired(contenders, options)};
    const std::vector<Timing>& timings = times.run.timings;
    Estimate before{0, 0, 0};
    for (std::size_t index = 0; index < names.size(); ++index) {
        const Estimate after = index + 1 < timings.size() ? timings[index + 1].speedup.inverse() : Estimate();
        const double share = std::max(after.value - before.value, 0.0);
        const double less = std::hypot(after.value - after.low, before.high - before.value);
        const double more = std::hypot(after.high - after.value, before.value - before.low);
        times.passes.push_back(
            {names[index].substr(0, names[index].find(". ")),
             share * timings.front().medianMs.value,
             {share, std::max(share - less, 0.0), std::max(std::min(share + more, 1.0), share)}});
        if (times.passes.back().name.ends_with('.')) {
            times.passes.back().name.pop_back();
        }
        before = after;
    }
    return times;
}

}  // namespace shadelab
