#pragma once

#include <stdexcept>

namespace shadelab {

/// Bad usage, a bad file, or output that cannot be written. The message names the cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// No usable OpenGL, or no display for a window.
class DeviceError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace shadelab
