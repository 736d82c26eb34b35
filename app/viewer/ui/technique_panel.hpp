#pragma once

#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

/// The techniques, with what each technique costs and loses.
void showTechniqueList(UiState& ui);
/// The controls of the selected technique, made from the option table.
void showTechniqueControls(UiState& ui);

}  // namespace shadelab::viewer
