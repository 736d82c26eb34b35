#include "app/completion.hpp"

#include <algorithm>
#include <memory>

#include "app/platform.hpp"
#include "core/embedded.hpp"

namespace shadelab::app {

Command completionCommand() {
    struct Flags {
        std::string shell;
        std::string line;
    };
    const auto flags = std::make_shared<Flags>();
    return {"completion",
            "Print a script that completes commands, scenes and techniques in a shell",
            {{"SHELL",
              "For example, in ~/.bashrc: eval \"$(shadelab completion bash)\"",
              &flags->shell,
              "",
              true,
              {"bash", "zsh", "fish", "powershell"}},
             {"--line", "What that script calls: print the ways to go on with this command line",
              &flags->line, "TEXT"}},
            [flags] {
                if (flags->line.empty()) {
                    print(embeddedFile("data/completion/shadelab." + flags->shell).value_or(""));
                    return ExitCode::Done;
                }
                Completions completions = complete(allCommands(), flags->line);
                print(completions.files ? "files\n" : "words\n");
                for (Choice& word : completions.words) {
                    std::replace(word.help.begin(), word.help.end(), '\n', ' ');
                    print(word.name + "\t" + word.help + "\n");
                }
                return ExitCode::Done;
            }};
}

}  // namespace shadelab::app
