#include "app/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <iostream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/files.hpp"

namespace shadelab::app {
namespace {

constexpr const char* kFooter =
    "Start with:  shadelab bench knot\n"
    "Exit codes:  0 done, 1 a check or threshold failed, 2 bad usage or input, 3 no usable OpenGL,\n"
    "             130 interrupted";

// CLI11's own conversion takes "nan", hexadecimal and the locale's decimal mark.
void store(const Argument& argument, const std::string& text) {
    const std::string_view name = split(argument.names, ',').back();
    const std::vector<std::string>& choices = argument.choices;
    if (!choices.empty() && std::find(choices.begin(), choices.end(), text) == choices.end()) {
        throw InputError(fmt::format("unknown {} \"{}\"{}", name, text, suggest(text, choices)));
    }
    const auto number = [&](bool whole) {
        const std::optional<double> value = parseNumber(text);
        if (!value || (whole && (*value != std::floor(*value) || std::abs(*value) > 1e9))) {
            throw InputError(
                fmt::format("{} takes a {}number, not \"{}\"", name, whole ? "whole " : "", text));
        }
        return *value;
    };
    std::visit(
        [&]<typename Value>(Value* target) {
            if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
                target->push_back(text);
            } else if constexpr (std::is_same_v<Value, std::string>) {
                *target = text;
            } else if constexpr (std::is_same_v<Value, int>) {
                *target = static_cast<int>(number(true));
            } else if constexpr (!std::is_same_v<Value, bool>) {
                *target = number(false);
            }
        },
        argument.target);
}

void declare(CLI::App& parser, const Argument& argument) {
    if (bool* const* flag = std::get_if<bool*>(&argument.target)) {
        parser.add_flag_callback(
            argument.names, [flag] { **flag = true; }, argument.help);
        return;
    }
    const auto storeAll = [&argument](const CLI::results_t& values) {
        for (const std::string& value : values) {
            store(argument, value);
        }
        return true;
    };
    CLI::Option* option = parser.add_option(argument.names, CLI::callback_t(storeAll), argument.help);
    option->type_name(argument.valueName.empty() ? join(argument.choices, "|") : argument.valueName);
    option->required(argument.required);
    if (std::holds_alternative<std::vector<std::string>*>(argument.target)) {
        // A repeated flag takes one value each time, so that it cannot swallow the scene.
        const bool positional = !argument.names.starts_with('-');
        option->expected(1, positional ? CLI::detail::expected_max_vector_size : 1);
        option->allow_extra_args(positional)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
}

[[noreturn]] void unexpected(const std::string& word, const Command& command) {
    std::vector<std::string> flags;
    for (const Argument& argument : command.arguments) {
        if (argument.names.starts_with('-')) {
            flags.emplace_back(split(argument.names, ',').back());
        }
    }
    throw InputError(
        word.starts_with('-')
            ? fmt::format("{} has no option {}{}", command.name, word, suggest(word, flags))
            : fmt::format("{0} did not expect \"{1}\"; see shadelab {0} --help", command.name, word));
}

}  // namespace

ExitCode runCommandLine(std::vector<std::string> arguments) {
    const std::vector<Command> commands = allCommands();
    CLI::App parser("Measures what each way of lighting costs, and what it loses.", "shadelab");
    parser.set_version_flag("--version", "shadelab " SHADELAB_VERSION);
    parser.require_subcommand(0, 1);
    std::vector<std::string> names;
    for (const Command& command : commands) {
        CLI::App* subcommand = parser.add_subcommand(command.name, command.summary)->allow_extras();
        // Otherwise Windows would take a path such as /models/a.obj for an option.
        subcommand->allow_windows_style_options(false);
        for (const Argument& argument : command.arguments) {
            declare(*subcommand, argument);
        }
        names.push_back(command.name);
    }
    parser.footer(kFooter);

    if (arguments.empty()) {
        std::cerr << parser.help();
        return ExitCode::BadInput;
    }
    const std::string first = arguments.front();
    const auto command =
        std::find_if(commands.begin(), commands.end(), [&](const Command& c) { return c.name == first; });
    if (command == commands.end() && !first.starts_with('-')) {
        throw InputError(fmt::format("unknown command \"{}\"{}", first, suggest(first, names)));
    }
    if (command != commands.end() && command->typed != nullptr) {
        *command->typed = arguments;
    }
    const std::string seeHelp =
        fmt::format("see shadelab {}--help", command == commands.end() ? "" : first + " ");
    try {
        std::reverse(arguments.begin(), arguments.end());
        parser.parse(arguments);
    } catch (const CLI::Success& request) {
        parser.exit(request);
        return ExitCode::Done;
    } catch (const CLI::ParseError& error) {
        throw InputError(fmt::format("{}; {}", error.what(), seeHelp));
    }
    if (command == commands.end()) {
        throw InputError("the command comes first; " + seeHelp);
    }
    for (const std::string& word : parser.get_subcommand(first)->remaining()) {
        if (word != "--") {
            unexpected(word, *command);
        }
    }
    // The viewer saves over the scene that it opened, and asks before it replaces any other file.
    std::optional<InputGuard> guard;
    if (command->name != "view") {
        guard.emplace();
    }
    return command->run();
}

}  // namespace shadelab::app
