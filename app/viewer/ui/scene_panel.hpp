#pragma once

#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

/// The scene's tree, and the transform, light and materials of the selected node.
void showScenePanel(UiState& ui);

}  // namespace shadelab::viewer
