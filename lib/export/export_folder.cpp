#include "export/export_folder.hpp"

#include <algorithm>
#include <array>

#include "core/path.hpp"
#include "export/web/page_text.hpp"

namespace shadelab {
namespace {

bool isExportedJson(const std::filesystem::path& file) {
    return opensWith(file, "{\n  \"version\": 1,\n  \"technique\": ");
}

/// Nothing marks a tuned file or its diff, but they come together.
bool holdsTunedFiles(const std::filesystem::path& folder) {
    constexpr std::array kNames{"tuned.frag", "tuned.fs", "tuned.glsl", "tuned.brdf", "tuned.json"};
    std::error_code ignored;
    const std::filesystem::path diff = folder / "changes.diff";
    const bool isLabsDiff = std::filesystem::file_size(diff, ignored) == 0 || opensWith(diff, "\t\n+++ ");
    return isLabsDiff && std::ranges::any_of(kNames, [&](const char* name) {
               return std::filesystem::exists(folder / name, ignored);
           });
}

/// Release 0.1 kept no list of its files.
bool isFromReleasedExport(const std::filesystem::path& file) {
    const std::filesystem::path folder = file.parent_path();
    const std::string name = toUtf8(file.filename());
    if (name == "changes.diff" || file.stem() == "tuned") {
        return holdsTunedFiles(folder);
    }
    if (name.ends_with(".vert") || name.ends_with(".frag")) {
        return opensWith(file, "#version ") && opensWith(file, "\n// Technique: ");
    }
    if (name == "inputs.json" || name == "frame.json") {
        return isExportedJson(file);
    }
    if (name == "inputs.md") {
        return opensWith(file, "# Shaders for ");
    }
    if (name == "index.html" || name == "shadelab.html") {
        return opensWith(file, kPageSignature);
    }
    if (name.starts_with("texture-")) {
        return isExportedJson(folder / "frame.json") &&
               readEarlierOutput(folder / "frame.json").find('"' + name + '"') != std::string::npos;
    }
    return (name == "powerTableMap.png" || name == "environmentMap.pfm" ||
            name.starts_with("normalCubeMap-")) &&
           isExportedJson(folder / "inputs.json");
}

}  // namespace

OutputFolder openExportFolder(const std::filesystem::path& folder) {
    return {folder, "export", isFromReleasedExport};
}

}  // namespace shadelab
