#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <mutex>

// What reading and writing files needs from the operating system.
namespace shadelab {

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, FileCloser>;

/// As fopen, for any path. Null on failure, with errno set.
OpenFile openFile(const std::filesystem::path& path, const char* mode);

/// Waits until what was flushed is on the disk. False on failure, with errno set.
bool syncToDisk(std::FILE* file);

/// Holds back Ctrl-C and its kin, on all threads, until it is destroyed.
class DeferredInterrupts {
public:
    DeferredInterrupts();
    ~DeferredInterrupts();
    DeferredInterrupts(const DeferredInterrupts&) = delete;
    DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;

private:
    std::lock_guard<std::mutex> lock_;
};

}  // namespace shadelab
