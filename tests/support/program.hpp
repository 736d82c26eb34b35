#pragma once

#include <cstdlib>
#include <sstream>
#include <string>
#include <vector>

#include "tests/support/scratch.hpp"

#ifndef _WIN32
#include <sys/wait.h>
#endif

namespace shadelab::test {

struct Outcome {
    int exitCode = -1;
    std::string out;
    std::string err;
};

inline std::string contentOf(const std::filesystem::path& path) {
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
}

inline std::string quotedForShell(const std::string& word) {
#ifdef _WIN32
    return '"' + word + '"';
#else
    std::string quoted = "'";
    for (const char letter : word) {
        quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
    return quoted + "'";
#endif
}

/// Runs any program in `folder`. `prefix` is shell text to put before it, such as "DISPLAY= ".
inline Outcome runProgram(const std::vector<std::string>& words, const std::filesystem::path& folder = ".",
                          const std::string& prefix = "") {
    const ScratchFolder streams;
    std::string line = prefix;
    for (const std::string& word : words) {
        line += quotedForShell(word) + ' ';
    }
    line += ">" + quotedForShell(toUtf8(streams.path() / "out")) + " 2>" +
            quotedForShell(toUtf8(streams.path() / "err"));
#ifdef _WIN32
    const int code =
        _wsystem(pathFromUtf8("cd /d " + quotedForShell(toUtf8(folder)) + " && " + line).c_str());
#else
    const int status = std::system(("cd " + quotedForShell(toUtf8(folder)) + " && " + line).c_str());
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
#endif
    return {code, contentOf(streams.path() / "out"), contentOf(streams.path() / "err")};
}

#ifdef SHADELAB_PROGRAM
/// Runs the real shadelab.
inline Outcome runShadelab(std::vector<std::string> arguments, const std::filesystem::path& folder = ".",
                           const std::string& prefix = "") {
    arguments.insert(arguments.begin(), SHADELAB_PROGRAM);
    return runProgram(arguments, folder, prefix);
}
#endif

}  // namespace shadelab::test
