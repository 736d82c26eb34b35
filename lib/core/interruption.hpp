#pragma once

#include <atomic>

namespace shadelab {

/// Set when the user wants the results so far. Timing and tuning then end as soon as they soundly can.
/// A signal handler may set it.
inline std::atomic<bool> interruptionRequested = false;

}  // namespace shadelab
