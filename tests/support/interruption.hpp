#pragma once

#include "core/interruption.hpp"

namespace shadelab::test {

/// Keeps a test's interruption from reaching the next test.
class InterruptionScope {
public:
    InterruptionScope() = default;
    ~InterruptionScope() { interruptionRequested = false; }
    InterruptionScope(const InterruptionScope&) = delete;
    InterruptionScope& operator=(const InterruptionScope&) = delete;
};

}  // namespace shadelab::test
