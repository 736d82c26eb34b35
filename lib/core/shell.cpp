#include "core/shell.hpp"

namespace shadelab {
namespace {

std::string posixQuoted(std::string_view word) {
    std::string quoted = "'";
    for (const char letter : word) {
        quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
    return quoted + "'";
}

// Inside quotes cmd.exe still expands %NAME%, and the C runtime reads backslashes before a quote as escapes.
std::string cmdQuoted(std::string_view word) {
    std::string quoted = "\"";
    std::size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"' || letter == '%') {
            quoted.append(backslashes, '\\').append(letter == '"' ? "\"\"" : "\"^%\"");
        } else {
            quoted += letter;
        }
        backslashes = letter == '\\' ? backslashes + 1 : 0;
    }
    return quoted.append(backslashes, '\\') + '"';
}

}  // namespace

Shell nativeShell() {
#ifdef _WIN32
    return Shell::WindowsCmd;
#else
    return Shell::Posix;
#endif
}

std::string quoteFor(Shell shell, std::string_view word) {
    constexpr std::string_view kPlain =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,=";
    if (!word.empty() && word.front() != '=' && word.find_first_not_of(kPlain) == std::string_view::npos) {
        return std::string(word);
    }
    return shell == Shell::Posix ? posixQuoted(word) : cmdQuoted(word);
}

}  // namespace shadelab
