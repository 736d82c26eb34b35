#pragma once

#include <string>
#include <string_view>
#include <vector>

// What the program does differently on each system.
namespace shadelab::app {

/// Makes the console take UTF-8, and a file that outgrows its quota fail with an error, not a signal.
class ProcessSetup {
public:
    ProcessSetup();
    ~ProcessSetup();
    ProcessSetup(const ProcessSetup&) = delete;
    ProcessSetup& operator=(const ProcessSetup&) = delete;

private:
    [[maybe_unused]] unsigned codePage_ = 0;
};

/// From now on, Ctrl-C sets `interruptionRequested`, and a second one ends the program at once.
void finishEarlyOnInterrupt();

/// Without the program's own name.
std::vector<std::string> utf8Arguments(int argc, char** argv);

/// Whether standard error is a terminal, and so may show progress.
bool errorsGoToTerminal();

/// Writes results to standard output. main() reports a failure to write.
void print(std::string_view text);

}  // namespace shadelab::app
