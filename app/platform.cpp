#include "app/platform.hpp"

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "app/command.hpp"
#include "core/interruption.hpp"
#include "core/stopwatch.hpp"

#ifdef _WIN32
#include <io.h>
#include <windows.h>
// After windows.h, which it needs.
#include <shellapi.h>
#else
#include <unistd.h>
#endif

#ifdef _WIN32
// The drivers of a laptop with two GPUs look for these in the program, and then give it the discrete one.
extern "C" {
__declspec(dllexport) DWORD NvOptimusEnablement = 1;
__declspec(dllexport) int AmdPowerXpressRequestHighPerformance = 1;
}
#endif

namespace shadelab::app {
namespace {

std::atomic<double> firstInterruptMs = 0;

void onInterrupt([[maybe_unused]] int number) {
    // A wrapper such as timeout signals both the process and its group, which is still one request.
    constexpr double kSameRequestMs = 50;
    constexpr std::string_view kNotice =
        "\nshadelab: finishing with the results so far; Ctrl-C again quits at once\n";
    if (interruptionRequested) {
        if (steadyMilliseconds() - firstInterruptMs > kSameRequestMs) {
            std::_Exit(static_cast<int>(ExitCode::Interrupted));
        }
    } else {
        firstInterruptMs = steadyMilliseconds();
        interruptionRequested = true;
#ifdef _WIN32
        _write(2, kNotice.data(), static_cast<unsigned>(kNotice.size()));
#else
        [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kNotice.data(), kNotice.size());
#endif
    }
#ifdef _WIN32
    std::signal(number, onInterrupt);  // Windows removes a handler when it calls it.
#endif
}

}  // namespace

void finishEarlyOnInterrupt() {
    std::signal(SIGINT, onInterrupt);
}

void print(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stdout);
}

#ifdef _WIN32

ProcessSetup::ProcessSetup() : codePage_(GetConsoleOutputCP()) {
    SetConsoleOutputCP(CP_UTF8);
}

ProcessSetup::~ProcessSetup() {
    std::fflush(stdout);
    SetConsoleOutputCP(codePage_);
}

// main() gets its arguments in the system's code page, which loses most of Unicode.
std::vector<std::string> utf8Arguments(int /*argc*/, char** /*argv*/) {
    int count = 0;
    wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    for (int i = 1; i < count; ++i) {
        const int bytes = WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, nullptr, 0, nullptr, nullptr);
        std::string& argument = arguments.emplace_back(bytes, '\0');
        WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, argument.data(), bytes, nullptr, nullptr);
        argument.pop_back();
    }
    LocalFree(static_cast<void*>(wide));
    return arguments;
}

bool errorsGoToTerminal() {
    return _isatty(_fileno(stderr)) != 0;
}

#else

ProcessSetup::ProcessSetup() {
    std::signal(SIGXFSZ, SIG_IGN);
}

ProcessSetup::~ProcessSetup() {
    std::signal(SIGXFSZ, SIG_DFL);
}

std::vector<std::string> utf8Arguments(int argc, char** argv) {
    return {argv + (argc > 0 ? 1 : 0), argv + argc};
}

bool errorsGoToTerminal() {
    return isatty(STDERR_FILENO) != 0;
}

#endif

}  // namespace shadelab::app
