#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace shadelab::viewer {

/// Notices changed files by polling their paths, which works on any file system and with editors that
/// replace a file rather than write into it.
class FileWatcher {
public:
    /// Files that were already watched keep their state, so a save during a reload is not missed.
    void watch(const std::vector<std::filesystem::path>& files);

    /// True once for each change, when the files have looked the same on two calls in a row. A save that
    /// is still under way therefore waits.
    bool poll();

private:
    struct Stamp {
        bool exists = false;
        std::filesystem::file_time_type time;
        std::uintmax_t bytes = 0;
        std::size_t hash = 0;  ///< Of a small file, since two saves may share a time and a size.

        bool operator==(const Stamp&) const = default;
    };
    struct History {
        Stamp reported;
        Stamp seen;
    };

    static Stamp stampOf(const std::filesystem::path& file);

    std::map<std::filesystem::path, History> files_;
};

/// Decides when to read files again, and remembers why the last attempt failed.
class Reloader {
public:
    void watch(const std::vector<std::filesystem::path>& files);

    bool changed() { return watcher_.poll(); }
    /// Whether the files changed, or a failed load is due another attempt: its cause may be in a file that
    /// no load has named yet.
    bool due(double nowMs);
    /// Runs `load`, which returns the files that it read or throws. True if it succeeded.
    bool attempt(double nowMs, const std::function<std::vector<std::filesystem::path>()>& load);

    /// Empty unless the last attempt failed.
    [[nodiscard]] const std::string& error() const { return error_; }

private:
    FileWatcher watcher_;
    std::string error_;
    double retryAtMs_ = 0;
};

}  // namespace shadelab::viewer
