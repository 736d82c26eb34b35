#pragma once

#include "language/glsl_text.hpp"

namespace shadelab::glsl {

using Flags = std::map<std::string, bool, std::less<>>;

/// Resolves the directives of shadelab's own GLSL, so that what is left reads as if written for one set of
/// flags, comments included. It takes #include, #if and #elif on flags with !, &&, || and parentheses,
/// #ifdef, #ifndef, #else, #endif, and #define without a value. Anything else throws std::logic_error.
class Preprocessor {
public:
    /// `defined` has the names for which #ifdef holds from the start.
    explicit Preprocessor(Flags flags = {}, Names defined = {})
        : flags_(std::move(flags)), defined_(std::move(defined)) {}

    /// An embedded file, by its path from the project's root.
    std::string include(const std::string& path);
    /// Includes are relative to `path`.
    std::string expand(std::string_view text, const std::string& path);

private:
    Flags flags_;
    Names defined_;
};

}  // namespace shadelab::glsl
