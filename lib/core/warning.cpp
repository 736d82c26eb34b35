#include "core/warning.hpp"

#include <cstdio>
#include <mutex>
#include <set>
#include <utility>

#include "core/text.hpp"

namespace shadelab {
namespace {

thread_local std::vector<std::string>* captured = nullptr;

}  // namespace

void warn(const std::string& message) {
    if (captured != nullptr) {
        captured->push_back(message);
        return;
    }
    static std::mutex mutex;
    static std::set<std::string> shown;
    const std::scoped_lock lock(mutex);
    if (shown.insert(message).second) {
        std::fprintf(stderr, "shadelab: warning: %s\n", printable(message).c_str());
    }
}

WarningCapture::WarningCapture() : outer_(std::exchange(captured, &messages_)) {}

WarningCapture::~WarningCapture() {
    captured = outer_;
}

}  // namespace shadelab
