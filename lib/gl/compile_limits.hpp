#pragma once

#include <future>
#include <thread>

#include "language/source.hpp"

// What a driver's compiler cannot be trusted with.
namespace shadelab::gl {

/// Throws InputError for an expression so deep that a compiler which recurses could run out of stack.
void refuseDeepExpressions(const UserSource& source);

/// Warns from another thread if it lives for long, since a driver cannot be asked for its progress.
class SlowCompileNotice {
public:
    explicit SlowCompileNotice(const UserSource& source,
                               std::chrono::seconds delay = std::chrono::seconds(3));
    ~SlowCompileNotice();
    SlowCompileNotice(const SlowCompileNotice&) = delete;
    SlowCompileNotice& operator=(const SlowCompileNotice&) = delete;

private:
    std::promise<void> done_;
    std::thread waiter_;
};

}  // namespace shadelab::gl
