#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace shadelab {

/// Where a uniform or a sampler is declared.
struct NameContext {
    bool onMeshes = false;
    bool isFirstPost = false;
    /// Whether the pass's code has this word, or after a dot this member.
    std::function<bool(std::string_view)> mentions;
};

/// What a name usually stands for in LearnOpenGL, raylib, three.js, glslViewer and Ghostty, with the most
/// likely first. Each is a source or a number, and the first that fits the variable's type is meant.
std::vector<std::string> usualValuesOf(std::string_view name, const NameContext& context);

}  // namespace shadelab
