#include "app/command.hpp"

namespace shadelab::app {

// Each is defined in the file of its name.
Command listCommand();
Command infoCommand();
Command renderCommand();
Command benchCommand();
Command estimateCommand();
Command calibrateCommand();
Command tuneCommand();
Command profileCommand();
Command probeCommand();
Command diffCommand();
Command checkCommand();
Command viewCommand();
Command exportCommand();
Command completionCommand();
Command plotCommand();
Command studyCommand();

std::vector<Command> allCommands() {
    return {listCommand(),     infoCommand(),       renderCommand(),  benchCommand(),
            estimateCommand(), calibrateCommand(),  profileCommand(), probeCommand(),
            tuneCommand(),     diffCommand(),       checkCommand(),   viewCommand(),
            exportCommand(),   completionCommand(), plotCommand(),    studyCommand()};
}

}  // namespace shadelab::app
