#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace shadelab {

bool isDataUri(std::string_view uri);
/// Nothing if it is malformed.
std::optional<std::string> decodeDataUri(std::string_view uri);

/// Whether it has a scheme such as https. These are never fetched.
bool isRemoteUri(std::string_view uri);
/// The path that a URI spells, seen from `folder`. Percent signs are kept if a file has them in its name.
std::string pathOfUri(std::string_view uri, const std::filesystem::path& folder);

}  // namespace shadelab
