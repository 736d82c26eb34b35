#include "app/completion.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::app {
namespace {

/// Without their quotes. The last is the one being typed, and may be empty.
std::vector<std::string> shellWords(std::string_view line) {
    std::vector<std::string> words(1);
    char quote = 0;
    for (std::size_t i = 0; i < line.size(); ++i) {
        const char c = line[i];
        if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
            quote = quote == 0 ? c : '\0';
        } else if (c == '\\' && line.substr(i + 1).find_first_of(" ,=") == 0) {
            words.back() += line[++i];
        } else if (c != ' ' || quote != 0) {
            words.back() += c;
        } else if (!words.back().empty()) {
            words.emplace_back();
        }
    }
    return words;
}

const Argument* findFlag(const Command& command, std::string_view name) {
    for (const Argument& argument : command.arguments) {
        for (const std::string_view own : split(argument.names, ',')) {
            if (own == name && name.starts_with('-')) {
                return &argument;
            }
        }
    }
    return nullptr;
}

const Argument* findPositional(const Command& command, std::size_t index) {
    for (const Argument& argument : command.arguments) {
        const bool repeats = std::holds_alternative<std::vector<std::string>*>(argument.target);
        if (!argument.names.starts_with('-') && (repeats || index-- == 0)) {
            return &argument;
        }
    }
    return nullptr;
}

template <typename Named>
void addNamed(Completions& all, const std::string& prefix, const Named& list) {
    for (const auto& named : list) {
        all.words.push_back({prefix + named.name, named.help});
    }
}

Completions techniqueCompletions(const std::string& word) {
    Completions all;
    const std::size_t comma = word.rfind(',');
    const std::size_t equals = word.find('=', comma);
    if (comma == std::string::npos) {
        addNamed(all, "", builtInModels());
        all.words.push_back({kSourceModel, loadModel(kSourceModel)->help});
        all.files = true;
    } else if (equals == std::string::npos) {
        for (const Option& option : techniqueOptions()) {
            all.words.push_back({word.substr(0, comma + 1) + option.name + "=", option.help});
        }
    } else if (const Option* option = findOption(word.substr(comma + 1, equals - comma - 1))) {
        addNamed(all, word.substr(0, equals + 1), option->choices);
        if (option->kind == Option::Kind::Model) {
            addNamed(all, word.substr(0, equals + 1), builtInModels());
        }
    }
    return all;
}

Completions valueCompletions(const Argument& argument, const std::string& word) {
    if (argument.names.ends_with("--technique")) {
        return techniqueCompletions(word);
    }
    Completions all;
    for (const std::string& choice : argument.choices) {
        all.words.push_back({choice, ""});
    }
    if (argument.names == "SCENE") {
        for (const BuiltInScene& scene : builtInNames()) {
            all.words.push_back({scene.name, scene.description});
        }
    }
    all.files =
        argument.choices.empty() && (std::holds_alternative<std::string*>(argument.target) ||
                                     std::holds_alternative<std::vector<std::string>*>(argument.target));
    return all;
}

Completions commandCompletions(const Command& command, std::span<const std::string> before,
                               const std::string& word) {
    const Argument* awaited = nullptr;
    std::size_t positionals = 0;
    for (const std::string& earlier : before) {
        const Argument* flag = awaited == nullptr ? findFlag(command, earlier) : nullptr;
        positionals += awaited == nullptr && !earlier.starts_with('-') ? 1 : 0;
        awaited = flag != nullptr && !std::holds_alternative<bool*>(flag->target) ? flag : nullptr;
    }
    if (awaited == nullptr && !word.starts_with('-')) {
        awaited = findPositional(command, positionals);
    }
    if (awaited != nullptr) {
        return valueCompletions(*awaited, word);
    }
    Completions all{{{"--help", "Show the options"}}};
    for (const Argument& argument : command.arguments) {
        if (argument.names.starts_with('-')) {
            for (const std::string_view name : split(argument.names, ',')) {
                all.words.push_back({std::string(name), argument.help});
            }
        }
    }
    return all;
}

}  // namespace

Completions complete(std::span<const Command> commands, std::string_view line) {
    const std::vector<std::string> words = shellWords(line);
    Completions all;
    if (words.size() == 2 && words[1].starts_with('-')) {
        all.words = {{"--help", "Show the commands"}, {"--version", "Show the version"}};
    }
    for (const Command& command : commands) {
        if (words.size() == 2) {
            all.words.push_back({command.name, command.summary});
        } else if (words.size() > 2 && words[1] == command.name) {
            all = commandCompletions(command, std::span(words).subspan(2, words.size() - 3), words.back());
        }
    }
    std::erase_if(all.words, [&](const Choice& choice) { return !choice.name.starts_with(words.back()); });
    return all;
}

}  // namespace shadelab::app
