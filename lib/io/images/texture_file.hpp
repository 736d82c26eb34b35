#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "core/image.hpp"
#include "scene/height_map.hpp"

namespace shadelab {

/// The file that a model in `folder` means by `reference`, despite backslashes, wrong letter case, or a
/// path that only existed on its author's machine.
std::optional<std::filesystem::path> findReferencedFile(std::string_view reference,
                                                        const std::filesystem::path& folder);

/// The same, if the reference is right but for backslashes and letter case.
std::optional<std::filesystem::path> findNamedFile(std::string_view reference,
                                                   const std::filesystem::path& folder);

/// The absolute path of findReferencedFile()'s file, whether or not it exists.
std::filesystem::path locateFile(std::string_view reference, const std::filesystem::path& folder);

/// Whether the pixels read as tangent-space unit vectors rather than as heights.
bool looksLikeNormalMap(const Image& image);

/// A normal map from an image file that holds either normals or heights, as MTL's `bump` may.
Image decodeBumpMap(std::string_view bytes, const std::string& name, Wrap wrap = Wrap::Repeat);

/// By the nearest pixel, so that two maps can be combined.
Image resampled(const Image& image, Size size);

}  // namespace shadelab
