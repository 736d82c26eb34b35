#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace shadelab {

/// A GLSL file or a file of data/ or web/, built into the binary.
struct EmbeddedFile {
    std::string_view name;  ///< From the project's root: "glsl/models/phong.glsl".
    std::string_view content;
};

/// Sorted by name.
std::span<const EmbeddedFile> embeddedFiles();
std::optional<std::string_view> embeddedFile(std::string_view name);

}  // namespace shadelab
