#pragma once

#include <optional>
#include <string>

namespace shadelab {

/// Times spans of drawing. Results arrive later, in the order of the spans.
class FrameClock {
public:
    virtual ~FrameClock() = default;

    [[nodiscard]] virtual std::string name() const = 0;
    /// Whether it waits for the device, which keeps frames from overlapping.
    [[nodiscard]] virtual bool stalls() const { return false; }
    virtual void begin() = 0;
    virtual void end() = 0;
    /// The oldest unread span, in milliseconds. Nothing if there is none, or if it is not ready and `wait`
    /// is false.
    virtual std::optional<double> take(bool wait) = 0;
};

}  // namespace shadelab
