#pragma once

#include <span>
#include <string_view>

#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

enum class ActionGroup { File, Compare, View };

/// One table drives the keys, the menus and the help.
struct Action {
    ActionGroup group;
    const char* chord;  ///< As chordOf spells it.
    const char* label;
    void (*run)(UiState&);
};

std::span<const Action> allActions();
const char* nameOf(ActionGroup group);

/// Does what the chord stands for, if anything.
void runChord(UiState& ui, std::string_view chord);

}  // namespace shadelab::viewer
