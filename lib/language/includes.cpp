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

std::string identityOf(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path resolved = std::filesystem::weakly_canonical(path, error);
    return toUtf8(error ? path : resolved);
}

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
    expand(text, {toUtf8(path), identityOf(path)}, firstLine);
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
    const bool quoted = target.size() > 2 && ((target.front() == '"' && target.back() == '"') ||
                                              (target.front() == '<' && target.back() == '>'));
    if (!quoted) {
        throw fail("#include needs a file name in quotes");
    }
    std::string name(target.substr(1, target.size() - 2));
    std::replace(name.begin(), name.end(), '\\', '/');

    const std::filesystem::path beside = pathFromUtf8(from.name).parent_path() / pathFromUtf8(name);
    std::error_code ignored;
    const bool onDisk = std::filesystem::exists(beside, ignored);
    // A copy of a library file names its neighbours from its own folder.
    const std::string libraryName =
        name.starts_with("glsl/") ? name : "glsl/" + name.substr(name.starts_with("../") ? 3 : 0);
    if (!onDisk && !embeddedFile(libraryName)) {
        throw fail(fmt::format("cannot find \"{}\" beside this file or in the library", name));
    }
    const File file = onDisk ? File{toUtf8(beside), identityOf(beside)} : File{libraryName, libraryName};

    if (std::any_of(open_.begin(), open_.end(), [&](const File& f) { return f.identity == file.identity; })) {
        std::string chain;
        for (const File& open : open_) {
            chain += open.name + " -> ";
        }
        throw fail("include cycle: " + chain + file.name);
    }
    if (open_.size() > limits::kIncludeDepth) {
        throw fail(fmt::format("includes nest deeper than the limit of {}", limits::kIncludeDepth));
    }
    if (std::find(done_.begin(), done_.end(), file.identity) != done_.end()) {
        return;
    }
    if (onDisk) {
        files.push_back(beside);
    }
    expand(onDisk ? readShaderText(beside) : library_(libraryName), file, 1);
}

std::string readShaderText(const std::filesystem::path& path) {
    std::error_code unknown;
    if (std::filesystem::file_size(path, unknown) > limits::kShaderBytes && !unknown) {
        throw InputError(fmt::format("{}: larger than the limit of {} MiB for a shader", toUtf8(path),
                                     limits::kShaderBytes >> 20));
    }
    return readText(path);
}

}  // namespace shadelab
