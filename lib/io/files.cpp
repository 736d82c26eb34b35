#include "io/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <mutex>
#include <optional>
#include <random>
#include <set>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "io/file_platform.hpp"

namespace shadelab {
namespace {

[[noreturn]] void refuseFile(std::string_view verb, const std::filesystem::path& path,
                             const std::string& cause) {
    throw InputError(fmt::format("cannot {} {}: {}", verb, path.empty() ? "\"\"" : toUtf8(path), cause));
}

struct GuardedFiles {
    std::mutex mutex;
    bool isActive = false;
    std::set<std::filesystem::path> inputs;
    std::set<std::filesystem::path> outputs;
};

GuardedFiles& guardedFiles() {
    static GuardedFiles files;
    return files;
}

bool isSameFile(const std::filesystem::path& input, const std::filesystem::path& output) {
    std::error_code ignored;
    return std::filesystem::equivalent(input, output, ignored);
}

std::string describeClash(const std::filesystem::path& input, const std::filesystem::path& output) {
    return fmt::format("writing {} would replace {}, which is an input; choose another place", toUtf8(output),
                       toUtf8(input));
}

/// As it will be once its folders are made, in which "new/../a" is "a".
std::filesystem::path resolvedOutput(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path resolved = std::filesystem::weakly_canonical(path, error);
    return error || std::filesystem::exists(path, error) ? path : resolved;
}

void guardInput(const std::filesystem::path& path) {
    GuardedFiles& files = guardedFiles();
    const std::scoped_lock lock(files.mutex);
    if (std::error_code ignored; !files.isActive || !std::filesystem::is_regular_file(path, ignored)) {
        return;
    }
    files.inputs.insert(path);
    for (const std::filesystem::path& output : files.outputs) {
        if (isSameFile(path, output)) {
            // Not an InputError, which a reader of an optional file would pass over.
            throw std::runtime_error(describeClash(path, output));
        }
    }
}

void guardOutput(const std::filesystem::path& path) {
    GuardedFiles& files = guardedFiles();
    const std::scoped_lock lock(files.mutex);
    const std::filesystem::path output = resolvedOutput(path);
    if (std::error_code ignored; !files.isActive || !std::filesystem::exists(output, ignored)) {
        return;
    }
    for (const std::filesystem::path& input : files.inputs) {
        if (isSameFile(input, output)) {
            throw InputError(describeClash(input, path));
        }
    }
}

std::error_code lastSystemError() {
    return {errno != 0 ? errno : EIO, std::generic_category()};
}

void checkFileSize(const std::filesystem::path& path, std::uintmax_t bytes) {
    if (bytes > limits::kFileBytes) {
        refuseFile("read", path,
                   fmt::format("the file is over the limit of {} GiB", limits::kFileBytes >> 30));
    }
}

/// The file to replace so that symbolic links keep pointing at it. None for what can only be written in
/// place: a device, a pipe, or an open descriptor such as /dev/stdout, even when that leads to a file.
std::optional<std::filesystem::path> replaceableTarget(const std::filesystem::path& path) {
    constexpr int kMostLinks = 40;
    std::error_code error;
    std::filesystem::path target = path;
    for (int links = 0; links < kMostLinks; ++links) {
        const std::string folder = toUtf8(std::filesystem::weakly_canonical(target.parent_path(), error));
        if (folder == "/dev/fd" || folder.starts_with("/proc/")) {
            return std::nullopt;
        }
        const std::filesystem::file_status status = std::filesystem::symlink_status(target, error);
        if (!std::filesystem::is_symlink(status)) {
            return std::filesystem::is_other(status) ? std::nullopt : std::optional(target);
        }
        target = target.parent_path() / std::filesystem::read_symlink(target, error);
    }
    refuseFile("write", path, "too many levels of symbolic links");
}

bool writeAndFlush(const OpenFile& file, std::string_view content) {
    return (content.empty() ||
            std::fwrite(content.data(), 1, content.size(), file.get()) == content.size()) &&
           std::fflush(file.get()) == 0;
}

std::error_code writeInPlace(const std::filesystem::path& path, std::string_view content) {
    std::fflush(stdout);
    const OpenFile file = openFile(path, "ab");
    return file && writeAndFlush(file, content) ? std::error_code() : lastSystemError();
}

std::filesystem::path draftIn(const std::filesystem::path& folder) {
    return folder / fmt::format(".shadelab-{:08x}.tmp", std::random_device()());
}

/// As replaceableTarget(), but refuses what is in the way.
std::optional<std::filesystem::path> checkedTarget(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored) || !path.has_filename()) {
        refuseFile("write", path, path.empty() ? "the name is empty" : "it is a folder");
    }
    guardOutput(path);
    std::optional<std::filesystem::path> target = replaceableTarget(path);
    // Renaming would get round a read-only file's protection.
    if (target && std::filesystem::exists(*target, ignored) && !openFile(*target, "ab")) {
        refuseFile("write", path, lastSystemError().message());
    }
    return target;
}

std::error_code replaceWhole(const std::filesystem::path& target, std::string_view content) {
    std::error_code ignored;
    const std::filesystem::file_status earlier = std::filesystem::status(target, ignored);
    const std::filesystem::path draft = draftIn(target.parent_path());
    const DeferredInterrupts deferred;
    OpenFile file = openFile(draft, "wbx");
    if (!file) {
        return lastSystemError();
    }
    if (std::filesystem::exists(earlier)) {
        std::filesystem::permissions(draft, earlier.permissions(), ignored);
    }
    std::error_code error;
    if (!writeAndFlush(file, content) || !syncToDisk(file.get())) {
        error = lastSystemError();
    }
    file.reset();
    if (!error) {
        std::filesystem::rename(draft, target, error);
    }
    if (error) {
        std::filesystem::remove(draft, ignored);
    }
    return error;
}

}  // namespace

InputGuard::InputGuard() {
    const std::scoped_lock lock(guardedFiles().mutex);
    guardedFiles().isActive = true;
}

InputGuard::~InputGuard() {
    GuardedFiles& files = guardedFiles();
    const std::scoped_lock lock(files.mutex);
    files.isActive = false;
    files.inputs.clear();
    files.outputs.clear();
}

std::string readBytes(const std::filesystem::path& path) {
    guardInput(path);
    return readEarlierOutput(path);
}

std::string readEarlierOutput(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (std::filesystem::is_directory(status)) {
        refuseFile("read", path, "it is a folder");
    }
    if (std::filesystem::is_character_file(status) || std::filesystem::is_block_file(status)) {
        refuseFile("read", path, "it is a device");
    }
    const OpenFile file = openFile(path, "rb");
    if (!file) {
        refuseFile("read", path, lastSystemError().message());
    }
    std::string bytes;
    if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error) {
        checkFileSize(path, size);
        bytes.reserve(static_cast<std::size_t>(size));
    }
    std::array<char, 1U << 16U> chunk;
    while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
        checkFileSize(path, bytes.size() + count);
        bytes.append(chunk.data(), count);
    }
    if (std::ferror(file.get()) != 0) {
        refuseFile("read", path, lastSystemError().message());
    }
    return bytes;
}

std::string readText(const std::filesystem::path& path) {
    return decodeText(readBytes(path));
}

std::string readShaderText(const std::filesystem::path& path) {
    std::error_code unknown;
    if (std::filesystem::file_size(path, unknown) > limits::kShaderBytes && !unknown) {
        throw InputError(fmt::format("{}: larger than the limit of {} MiB for a shader", toUtf8(path),
                                     limits::kShaderBytes >> 20));
    }
    return readText(path);
}

void writeFile(const std::filesystem::path& path, std::string_view content) {
    std::error_code error;
    if (const std::optional<std::filesystem::path> target = checkedTarget(path)) {
        if (target->has_parent_path()) {
            std::filesystem::create_directories(target->parent_path(), error);
        }
        error = error ? error : replaceWhole(*target, content);
    } else {
        error = writeInPlace(path, content);
    }
    if (error) {
        refuseFile("write", path, error.message());
    }
}

void checkWritable(const std::filesystem::path& path) {
    const std::optional<std::filesystem::path> target = checkedTarget(path);
    if (!target) {
        return;
    }
    if (const std::scoped_lock lock(guardedFiles().mutex); guardedFiles().isActive) {
        guardedFiles().outputs.insert(resolvedOutput(path));
    }
    std::error_code ignored;
    std::filesystem::path folder = target->parent_path();
    while (folder.has_relative_path() && !std::filesystem::exists(folder, ignored)) {
        folder = folder.parent_path();
    }
    const std::filesystem::path draft = draftIn(folder);
    const DeferredInterrupts deferred;
    if (!openFile(draft, "wbx")) {
        refuseFile("write", path, lastSystemError().message());
    }
    std::filesystem::remove(draft, ignored);
}

std::filesystem::path absolutePath(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::path absolute = std::filesystem::absolute(path, error);
    return error ? path : absolute;
}

std::string extensionOf(const std::filesystem::path& path) {
    return lowerAscii(toUtf8(path.extension()));
}

}  // namespace shadelab
