#pragma once

#include <filesystem>
#include <span>

#include "language/source.hpp"

namespace shadelab {

struct IncludedFile {
    std::string name;      ///< As messages show it: a path on disk, or that of an embedded file.
    std::string identity;  ///< The same however the file was reached.
    bool isOnDisk = true;
};

/// What `#include target` means in the file at the end of `open`: a file beside it, or else one of the
/// library. Throws InputError if there is none, or if includes nest too deeply.
IncludedFile findInclude(std::string_view target, std::span<const IncludedFile> open);
IncludedFile fileOnDisk(const std::filesystem::path& path);

}  // namespace shadelab
