#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/image.hpp"
#include "measure/regression/tolerance.hpp"
#include "render/renderer_table.hpp"
#include "technique/technique.hpp"

namespace shadelab {

struct SuiteCase {
    std::string name;
    std::string fileStem;      ///< Safe on every system, and unique in the suite.
    std::string scene;         ///< A built-in name, or a path that can be opened as it is.
    std::string technique;     ///< Empty for the default of its kind of scene.
    std::optional<Size> size;  ///< Otherwise the scene's own.
    int msaa = 1;
    double seconds = 0;
    RendererKind renderer = RendererKind::Gl;
    std::filesystem::path golden;
    Tolerance tolerance;
};

/// Screenshots to compare with their goldens.
struct Suite {
    std::filesystem::path file;  ///< Users' shaders are relative to its folder.
    std::vector<SuiteCase> cases;
};

/// Throws InputError for a fault in the suite file itself; scenes and techniques are opened by the check.
Suite readSuite(const std::filesystem::path& file);

/// Keeps the cases whose name contains any of `parts`, ignoring case; all, if there are no parts.
/// Throws InputError for a part that no name contains.
void filterSuite(Suite& suite, const std::vector<std::string>& parts);

/// Settings for every case, as a command line gives them; empty or 0 where the suite's own stay.
struct SuiteOverrides {
    std::string size;
    int msaa = 0;
    std::optional<double> seconds;
    std::string renderer;
    std::optional<double> maxFlip;  ///< Judges by FLIP alone, as for goldens of another driver.
};

/// Throws InputError for a bad value.
void overrideSuite(Suite& suite, const SuiteOverrides& overrides);

/// `name` with nothing that a file system or a shell treats specially.
std::string safeFileStem(std::string_view name);

}  // namespace shadelab
