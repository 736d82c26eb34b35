#include "app/viewer/state/file_watcher.hpp"

#include <algorithm>
#include <fstream>

#include "core/stopwatch.hpp"

namespace shadelab::viewer {

FileWatcher::Stamp FileWatcher::stampOf(const std::filesystem::path& file) {
    constexpr std::uintmax_t kHashedBytes = 64 << 10;
    std::error_code missing;
    Stamp stamp{true, std::filesystem::last_write_time(file, missing),
                std::filesystem::file_size(file, missing)};
    if (missing) {
        return {};
    }
    if (stamp.bytes <= kHashedBytes) {
        std::string content(stamp.bytes, '\0');
        std::ifstream(file, std::ios::binary)
            .read(content.data(), static_cast<std::streamsize>(content.size()));
        stamp.hash = std::hash<std::string>()(content);
    }
    return stamp;
}

void FileWatcher::watch(const std::vector<std::filesystem::path>& files) {
    std::erase_if(files_, [&](const auto& entry) {
        return std::find(files.begin(), files.end(), entry.first) == files.end();
    });
    for (const std::filesystem::path& file : files) {
        if (!files_.contains(file)) {
            const Stamp stamp = stampOf(file);
            files_[file] = {stamp, stamp};
        }
    }
}

bool FileWatcher::poll() {
    bool steady = true;
    bool changed = false;
    for (auto& [file, history] : files_) {
        const Stamp stamp = stampOf(file);
        steady = steady && stamp == history.seen;
        changed = changed || stamp != history.reported;
        history.seen = stamp;
    }
    if (!steady || !changed) {
        return false;
    }
    for (auto& [file, history] : files_) {
        history.reported = history.seen;
    }
    return true;
}

void Reloader::watch(const std::vector<std::filesystem::path>& files) {
    watcher_.watch(files);
    error_.clear();
}

bool Reloader::due(double nowMs) {
    return changed() || (!error_.empty() && nowMs >= retryAtMs_);
}

bool Reloader::attempt(double nowMs, const std::function<std::vector<std::filesystem::path>()>& load) {
    const Stopwatch stopwatch;
    try {
        watch(load());
        return true;
    } catch (const std::exception& error) {
        error_ = error.what();
        // Retries take at most a fiftieth of a core.
        retryAtMs_ = nowMs + std::max(300.0, 50 * stopwatch.milliseconds());
        return false;
    }
}

}  // namespace shadelab::viewer
