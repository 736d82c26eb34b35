#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "app/command.hpp"
#include "technique/table.hpp"

namespace shadelab::app {

/// What the last word of a command line could become.
struct Completions {
    std::vector<Choice> words;
    bool files = false;  ///< The name of a file would do too.
};

/// `line` runs from the program's name to the cursor.
Completions complete(std::span<const Command> commands, std::string_view line);

}  // namespace shadelab::app
