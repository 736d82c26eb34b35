#pragma once

#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

/// The menus, the way of comparing, the debug view and the renderer.
void showToolbar(UiState& ui);
/// Time, and the latest notice or a hint.
void showStatusBar(UiState& ui);

}  // namespace shadelab::viewer
