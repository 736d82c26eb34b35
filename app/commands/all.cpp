#include "app/command.hpp"

namespace shadelab::app {

// Each is defined in the file of its name.
Command listCommand();
Command infoCommand();
Command renderCommand();
Command benchCommand();
Command tuneCommand();
Command diffCommand();
Command checkCommand();
Command viewCommand();
Command exportCommand();
Command completionCommand();
Command plotCommand();
Command studyCommand();

std::vector<Command> allCommands() {
    std::vector<Command> commands;
    commands.push_back(listCommand());
    commands.push_back(infoCommand());
    commands.push_back(renderCommand());
    commands.push_back(benchCommand());
    commands.push_back(tuneCommand());
    commands.push_back(diffCommand());
    commands.push_back(checkCommand());
    commands.push_back(viewCommand());
    commands.push_back(exportCommand());
    commands.push_back(completionCommand());
    commands.push_back(plotCommand());
    commands.push_back(studyCommand());
    return commands;
}

}  // namespace shadelab::app
