#include "language/includes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"

namespace shadelab {

IncludedFile fileOnDisk(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path resolved = std::filesystem::weakly_canonical(path, error);
    return {toUtf8(path), toUtf8(error ? path : resolved)};
}

IncludedFile findInclude(std::string_view target, std::span<const IncludedFile> open) {
    target.remove_suffix(target.ends_with(';') ? 1 : 0);  // glslViewer lets it pass.
    const bool quoted = target.size() > 2 && ((target.front() == '"' && target.back() == '"') ||
                                              (target.front() == '<' && target.back() == '>'));
    if (!quoted) {
        throw InputError("#include needs a file name in quotes");
    }
    if (open.size() > limits::kIncludeDepth) {
        throw InputError(fmt::format("includes nest deeper than the limit of {}", limits::kIncludeDepth));
    }
    std::string name(target.substr(1, target.size() - 2));
    std::replace(name.begin(), name.end(), '\\', '/');

    const std::filesystem::path beside = pathFromUtf8(open.back().name).parent_path() / pathFromUtf8(name);
    if (std::error_code ignored; open.back().isOnDisk && std::filesystem::exists(beside, ignored)) {
        return fileOnDisk(beside);
    }
    // A copy of a library file names its neighbours from its own folder.
    for (const std::string& inLibrary :
         {toUtf8(beside.lexically_normal()), name, "glsl/" + name.substr(name.starts_with("../") ? 3 : 0)}) {
        if ((inLibrary.starts_with("glsl/") || !open.back().isOnDisk) && embeddedFile(inLibrary)) {
            return {inLibrary, inLibrary, false};
        }
    }
    throw InputError(fmt::format("cannot find \"{}\" beside this file or in the library", name));
}

}  // namespace shadelab
