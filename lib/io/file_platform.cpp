#include "io/file_platform.hpp"

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <string>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace shadelab {
namespace {

std::mutex deferralMutex;
std::atomic<int> deferredSignal = 0;

#ifdef _WIN32

constexpr std::array kDeferredSignals{SIGINT, SIGTERM, SIGBREAK};
using SignalAction = void (*)(int);

void deferSignal(int number) {
    deferredSignal = number;
    std::signal(number, deferSignal);
}

SignalAction startDeferring(int number) {
    return std::signal(number, deferSignal);
}

void restoreAction(int number, SignalAction action) {
    std::signal(number, action);
}

#else

constexpr std::array kDeferredSignals{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ};
using SignalAction = struct sigaction;

void deferSignal(int number) {
    // Passing a limit on file size also fails the write, which is reported like a full disk.
    if (number != SIGXFSZ) {
        deferredSignal = number;
    }
}

SignalAction startDeferring(int number) {
    SignalAction action{};
    action.sa_handler = deferSignal;
    action.sa_flags = SA_RESTART;
    SignalAction earlier{};
    sigaction(number, &action, &earlier);
    return earlier;
}

void restoreAction(int number, const SignalAction& action) {
    sigaction(number, &action, nullptr);
}

#endif

std::array<SignalAction, kDeferredSignals.size()> earlierActions;

}  // namespace

OpenFile openFile(const std::filesystem::path& path, const char* mode) {
#ifdef _WIN32
    // MinGW's runtime lacks the "x" mode.
    std::wstring wideMode(mode, mode + std::char_traits<char>::length(mode));
    std::erase(wideMode, L'x');
    return OpenFile(_wfopen(path.c_str(), wideMode.c_str()));
#else
    return OpenFile(std::fopen(path.c_str(), mode));
#endif
}

bool syncToDisk(std::FILE* file) {
#ifdef _WIN32
    return _commit(_fileno(file)) == 0;
#else
    return fsync(fileno(file)) == 0 || errno == EINVAL || errno == ENOTSUP;
#endif
}

DeferredInterrupts::DeferredInterrupts() : lock_(deferralMutex) {
    for (std::size_t i = 0; i < kDeferredSignals.size(); ++i) {
        earlierActions[i] = startDeferring(kDeferredSignals[i]);
    }
}

DeferredInterrupts::~DeferredInterrupts() {
    for (std::size_t i = 0; i < kDeferredSignals.size(); ++i) {
        restoreAction(kDeferredSignals[i], earlierActions[i]);
    }
    if (const int number = deferredSignal.exchange(0); number != 0) {
        std::raise(number);
    }
}

}  // namespace shadelab
