#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace shadelab {

/// Threads that share out loops. Running a loop allocates nothing, so it may be inside a timed frame.
class ThreadPool {
public:
    /// `threads` includes the caller's; 0 means one for each core.
    explicit ThreadPool(int threads = 0);
    ~ThreadPool();
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;

    [[nodiscard]] int size() const { return static_cast<int>(workers_.size()) + 1; }

    /// Calls body(index, worker) for each index below `count`, with worker below size(), and waits.
    /// Rethrows the first exception. One loop at a time.
    template <typename Body>
    void forEach(std::size_t count, const Body& body) {
        run(count, &body, [](const void* context, std::size_t index, int worker) {
            (*static_cast<const Body*>(context))(index, worker);
        });
    }

private:
    using Call = void (*)(const void* context, std::size_t index, int worker);

    void run(std::size_t count, const void* context, Call call);
    void serve(int worker);
    void drain(int worker);

    std::vector<std::thread> workers_;
    std::mutex mutex_;
    std::condition_variable wake_;
    std::condition_variable done_;
    std::atomic<std::uint64_t> generation_ = 0;
    std::atomic<std::size_t> busy_ = 0;
    std::atomic<std::size_t> next_ = 0;
    bool stopping_ = false;
    std::size_t count_ = 0;
    const void* context_ = nullptr;
    Call call_ = nullptr;
    std::exception_ptr failure_;
};

}  // namespace shadelab
