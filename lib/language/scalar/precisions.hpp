#pragma once

#include <unordered_map>

#include "language/syntax/tree.hpp"

namespace shadelab::scalar {

/// Which operations GLSL ES lets a device do in half floats: those with no highp operand.
class Precisions {
public:
    explicit Precisions(const glsl::Program& program);

    [[nodiscard]] bool isHalf(const glsl::Node& expression) {
        return hasHalves_ && levelOf(expression) == Level::Half;
    }

private:
    enum class Level { None, Half, Full };  ///< A literal has none.

    Level levelOf(const glsl::Node& node);
    Level ofOperands(const glsl::Node& node);
    /// Of the declaration whose qualifiers lie between these tokens.
    [[nodiscard]] Level declaredIn(std::size_t first, std::size_t end) const;
    /// Of the name at this token, whose qualifiers go back to one of `starts`.
    [[nodiscard]] Level declaredAt(std::size_t name, std::string_view starts) const;

    const glsl::Program& program_;
    bool hasHalves_ = false;
    std::map<std::size_t, Level> defaults_{{0, Level::Full}};  ///< For floats, from each of these tokens on.
    std::unordered_map<const glsl::Node*, Level> levels_;
};

}  // namespace shadelab::scalar
