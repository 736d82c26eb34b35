#pragma once

#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace shadelab::app {

enum class ExitCode { Done = 0, CheckFailed = 1, BadInput = 2, NoOpenGl = 3, Interrupted = 130 };

/// A flag or a positional argument. Commands describe theirs as data, which keeps the parser's heavy header
/// in one file and gives shell completion the same list.
struct Argument {
    using Target =
        std::variant<bool*, int*, double*, std::optional<double>*, std::string*, std::vector<std::string>*>;

    std::string names;  ///< "-t,--technique", or "SCENE" for a positional argument.
    std::string help;
    Target target;          ///< A bool is a switch; a vector may be repeated.
    std::string valueName;  ///< As help shows it: "FILE".
    bool required = false;
    std::vector<std::string> choices;  ///< When not empty, the only values allowed.
};

struct Command {
    std::string name;
    std::string summary;
    std::vector<Argument> arguments;
    std::function<ExitCode()> run;  ///< Owns whatever the arguments point to.
    std::vector<std::string>* typed =
        nullptr;  ///< If set, it gets the command line, from the command's name on.
};

/// In the order that help lists them.
std::vector<Command> allCommands();

}  // namespace shadelab::app
