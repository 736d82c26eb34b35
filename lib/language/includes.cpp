#include "language/includes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

// What follows the directive's name, if the line is that directive.
std::optional<std::string_view> afterDirective(std::string_view line, std::string_view name) {
    line = trim(line);
    if (!line.starts_with('#') || !trim(line.substr(1)).starts_with(name)) {
        return std::nullopt;
    }
    return trim(trim(line.substr(1)).substr(name.size()));
}

// GLSL 3.30 and ES 3.00 take only ASCII, and some drivers hold comments to that too.
std::string asciiComments(std::string_view line, std::string_view bare) {
    std::string safe(line);
    for (std::size_t i = 0; i < safe.size(); ++i) {
        const auto code = static_cast<unsigned char>(safe[i]);
        if (bare[i] == ' ' && (code >= 0x7f || code == 0 || code == '\\')) {
            safe[i] = '?';
        }
    }
    return safe;
}

}  // namespace

void IncludeExpander::add(std::string_view text, const std::filesystem::path& path, int firstLine) {
    files.push_back(path);
    expand(text, fileOnDisk(path), firstLine);
}

void IncludeExpander::expand(std::string_view text, const File& file, int firstLine) {
    open_.push_back(file);
    const std::string bareText = glsl::withoutComments(text);
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::vector<std::string_view> bareLines = split(bareText, '\n');
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const std::string_view bare = bareLines[i];
        const int number = firstLine + static_cast<int>(i);
        if (const auto target = afterDirective(bare, "include")) {
            include(*target, file, number);
        } else if (afterDirective(bare, "extension")) {
            source.extensions.append(trim(bare)).push_back('\n');
        } else if (!afterDirective(bare, "version") && afterDirective(bare, "pragma") != "once") {
            source.add(asciiComments(lines[i], bare), file.name, number);
        }
    }
    open_.pop_back();
    done_.push_back(file.identity);
}

void IncludeExpander::include(std::string_view target, const File& from, int line) {
    const auto fail = [&](const std::string& cause) {
        return InputError(fmt::format("{}:{}: {}", from.name, line, cause));
    };
    File file;
    try {
        file = findInclude(target, open_);
    } catch (const InputError& error) {
        throw fail(error.what());
    }
    if (std::any_of(open_.begin(), open_.end(), [&](const File& f) { return f.identity == file.identity; })) {
        std::string chain;
        for (const File& open : open_) {
            chain += open.name + " -> ";
        }
        throw fail("include cycle: " + chain + file.name);
    }
    if (std::find(done_.begin(), done_.end(), file.identity) != done_.end()) {
        return;
    }
    if (file.isOnDisk) {
        files.push_back(pathFromUtf8(file.name));
    }
    expand(file.isOnDisk ? readShaderText(files.back()) : library_(file.name), file, 1);
}

IncludedFile fileOnDisk(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path resolved = std::filesystem::weakly_canonical(path, error);
    return {toUtf8(path), toUtf8(error ? path : resolved)};
}

IncludedFile findInclude(std::string_view target, std::span<const IncludedFile> open) {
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
        if (inLibrary.starts_with("glsl/") && embeddedFile(inLibrary)) {
            return {inLibrary, inLibrary, false};
        }
    }
    throw InputError(fmt::format("cannot find \"{}\" beside this file or in the library", name));
}

}  // namespace shadelab
