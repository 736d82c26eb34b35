#pragma once

#include <span>
#include <string_view>

#include "app/viewer/ui/desk.hpp"

namespace shadelab::viewer {

enum class ActionGroup { File, Compare, View };

/// One table drives the keys, the menus and the help.
struct Action {
    ActionGroup group;
    const char* chord;  ///< As chordOf spells it.
    const char* label;
    void (*run)(Desk&);
};

std::span<const Action> allActions();
const char* nameOf(ActionGroup group);

/// Does what the chord stands for, if anything.
void runChord(Desk& desk, std::string_view chord);

}  // namespace shadelab::viewer
