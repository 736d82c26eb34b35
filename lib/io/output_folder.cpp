#include "io/output_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "io/file_platform.hpp"

namespace shadelab {
namespace {

/// FNV-1a. It passes over carriage returns, which version control may add.
std::string checksumOf(std::string_view bytes) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char byte : bytes) {
        hash = byte == '\r' ? hash : (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    }
    return fmt::format("{:016x}", hash);
}

bool isPlainFile(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored);
}

}  // namespace

OutputFolder::OutputFolder(std::filesystem::path folder, std::string_view kind,
                           const Recogniser& isFromRelease)
    : folder_(std::move(folder)), list_(folder_ / fmt::format(".shadelab-{}", kind)) {
    if (isPlainFile(list_)) {
        const std::string list = decodeText(readEarlierOutput(list_));
        for (const std::string_view line : split(list, '\n')) {
            if (const std::size_t space = line.find(' '); space != std::string_view::npos) {
                checksums_.emplace(line.substr(space + 1), line.substr(0, space));
            }
        }
        return;
    }
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder_.empty() ? "." : folder_, error), end;
         !error && entry != end; entry.increment(error)) {
        const std::filesystem::path file = folder_ / entry->path().filename();
        if (isPlainFile(file) && isFromRelease(file)) {
            checksums_.emplace(nameOf(file), checksumOf(readEarlierOutput(file)));
        }
    }
}

std::string OutputFolder::nameOf(const std::filesystem::path& file) const {
    return toUtf8(file.lexically_relative(folder_));
}

void OutputFolder::check(const std::filesystem::path& file) const {
    checkWritable(file);
    std::error_code error;
    const std::filesystem::path resolved = std::filesystem::weakly_canonical(file, error);
    if (!isPlainFile(resolved)) {
        return;
    }
    const std::string checksum = checksumOf(readEarlierOutput(resolved));
    const auto [first, last] = checksums_.equal_range(nameOf(file));
    if (std::none_of(first, last, [&](const auto& entry) { return entry.second == checksum; })) {
        throw InputError(
            fmt::format("this would replace {}, which {}; move it, or choose another folder", toUtf8(file),
                        first == last ? "shadelab did not write" : "has changed since shadelab wrote it"));
    }
}

void OutputFolder::add(const std::filesystem::path& file, std::string_view content) {
    // A user's texture may be its own copy. It stays theirs.
    if (!checksums_.contains(nameOf(file)) && isPlainFile(file) && readEarlierOutput(file) == content) {
        return;
    }
    check(file);
    pending_[file] = content;
}

FileSink OutputFolder::sink() {
    return [this](const std::filesystem::path& file, std::string_view content) { add(file, content); };
}

void OutputFolder::writeList() const {
    std::string list;
    for (const auto& [name, checksum] : checksums_) {
        list += fmt::format("{} {}\n", checksum, name);
    }
    writeFile(list_, list);
}

// The list first holds both versions of each file, so a run that is stopped halfway can be repeated.
void OutputFolder::write() {
    std::multimap<std::string, std::string> afterwards = checksums_;
    for (const auto& [file, content] : pending_) {
        afterwards.erase(nameOf(file));
        checksums_.insert(*afterwards.emplace(nameOf(file), checksumOf(content)));
    }
    writeList();
    for (const auto& [file, content] : pending_) {
        writeFile(file, content);
    }
    pending_.clear();
    checksums_ = std::move(afterwards);
    writeList();
}

bool opensWith(const std::filesystem::path& file, std::string_view text) {
    std::array<char, 256> start{};
    const OpenFile opened = isPlainFile(file) ? openFile(file, "rb") : nullptr;
    const std::size_t count = opened ? std::fread(start.data(), 1, start.size(), opened.get()) : 0;
    return decodeText({start.data(), count}).find(text) != std::string::npos;
}

}  // namespace shadelab
