#include "core/thread_pool.hpp"

#include <chrono>
#include <utility>

namespace shadelab {
namespace {

// The loops of one frame follow each other faster than a sleeping thread wakes.
template <typename Condition>
void spinBriefly(const Condition& ready) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
    while (!ready() && std::chrono::steady_clock::now() < deadline) {
        std::this_thread::yield();
    }
}

}  // namespace

ThreadPool::ThreadPool(int threads) {
    const int total = threads > 0 ? threads : static_cast<int>(std::thread::hardware_concurrency());
    for (int worker = 1; worker < total; ++worker) {
        workers_.emplace_back([this, worker] { serve(worker); });
    }
}

ThreadPool::~ThreadPool() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
        ++generation_;
    }
    wake_.notify_all();
    for (std::thread& worker : workers_) {
        worker.join();
    }
}

void ThreadPool::run(std::size_t count, const void* context, Call call) {
    if (count <= 1 || workers_.empty()) {
        for (std::size_t index = 0; index < count; ++index) {
            call(context, index, 0);
        }
        return;
    }
    {
        const std::scoped_lock lock(mutex_);
        count_ = count;
        context_ = context;
        call_ = call;
        next_ = 0;
        busy_ = workers_.size();
        ++generation_;
    }
    wake_.notify_all();
    drain(0);
    const auto finished = [this] { return busy_ == 0; };
    spinBriefly(finished);
    std::unique_lock lock(mutex_);
    done_.wait(lock, finished);
    if (failure_) {
        std::rethrow_exception(std::exchange(failure_, nullptr));
    }
}

void ThreadPool::serve(int worker) {
    for (std::uint64_t served = 0;; ++served) {
        const auto called = [&] { return generation_ != served; };
        spinBriefly(called);
        {
            std::unique_lock lock(mutex_);
            wake_.wait(lock, called);
            if (stopping_) {
                return;
            }
        }
        drain(worker);
        const std::scoped_lock lock(mutex_);
        if (--busy_ == 0) {
            done_.notify_one();
        }
    }
}

void ThreadPool::drain(int worker) {
    try {
        for (std::size_t index = next_++; index < count_; index = next_++) {
            call_(context_, index, worker);
        }
    } catch (...) {
        next_ = count_;
        const std::scoped_lock lock(mutex_);
        if (!failure_) {
            failure_ = std::current_exception();
        }
    }
}

}  // namespace shadelab
