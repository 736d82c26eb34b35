#pragma once

#include <chrono>
#include <functional>
#include <utility>

namespace shadelab {

/// Milliseconds since some fixed moment.
using WallTime = std::function<double()>;

inline double steadyMilliseconds() {
    const auto now = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double, std::milli>(now).count();
}

class Stopwatch {
public:
    explicit Stopwatch(WallTime now = steadyMilliseconds) : now_(std::move(now)), start_(now_()) {}

    [[nodiscard]] double milliseconds() const { return now_() - start_; }
    [[nodiscard]] double seconds() const { return milliseconds() / 1000; }

private:
    WallTime now_;
    double start_;
};

}  // namespace shadelab
