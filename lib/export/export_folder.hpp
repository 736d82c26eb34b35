#pragma once

#include "io/output_folder.hpp"

namespace shadelab {

/// The folder of an export, which may hold an earlier one from any release.
OutputFolder openExportFolder(const std::filesystem::path& folder);

}  // namespace shadelab
