#pragma once

#include <functional>
#include <string>

#include "measure/timing/paired.hpp"

namespace benchmark {
class State;
}

namespace shadelab::bench {

using Body = std::function<void(benchmark::State&)>;

enum class TimedBy {
    Wall,   ///< Google Benchmark times the body's loop.
    Body,   ///< The body sets each iteration's time.
    Pairs,  ///< The body calls compare() once.
};

/// An exception in the body, such as the lack of OpenGL, is reported as that benchmark's error.
void add(const std::string& name, TimedBy timing, const Body& body);

/// Times two things in shuffled, interleaved rounds, which a busy machine disturbs far less than one after
/// the other. The benchmark's time is the contender's; `speedup`, `low` and `high` give the ratio and its
/// interval.
void compare(benchmark::State& state, const Contender& baseline, const Contender& contender);

void addPointBenchmarks();
void addFrameBenchmarks();
void addAnalysisBenchmarks();

}  // namespace shadelab::bench
