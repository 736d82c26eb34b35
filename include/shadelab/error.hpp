#pragma once

#include <stdexcept>
#include <string>

namespace shadelab::lab {

/// Its message names the cause.
class Error : public std::runtime_error {
public:
    enum class Kind {
        Input,   ///< A bad argument or file, or output that cannot be written.
        Device,  ///< No usable OpenGL.
    };

    Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

    [[nodiscard]] Kind kind() const { return kind_; }

private:
    Kind kind_;
};

}  // namespace shadelab::lab
