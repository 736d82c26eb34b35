#pragma once

#include "app/viewer/ui/canvas.hpp"
#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

/// The menus, the way of comparing, the debug view and the renderer.
void showToolbar(UiState& ui);
/// Time, and the latest notice or a hint.
void showStatusBar(UiState& ui);

/// The scene's tree, and the transform, light and materials of the selected node.
void showScenePanel(UiState& ui);

/// The selected technique's own code, with each line's share of the time, and the probe.
void showSourcePanel(UiState& ui);

/// What to tune for, and then the winner: its edits, its diff and its export.
void showTunePanel(UiState& ui);

/// The techniques, with what each technique costs and loses.
void showTechniqueList(UiState& ui);
/// The controls of the selected technique, made from the option table.
void showTechniqueControls(UiState& ui);

/// Each tile's technique, with its time and error.
void paintLabels(Session& session, const std::vector<Tile>& tiles, const CanvasPlace& place);
/// At the canvas's foot: errors, a conflict with the disk, and the key to a map or a debug view.
void showCanvasNotes(UiState& ui, const CanvasPlace& place);
/// The pixels around one of the tile's, in the reference and in the technique that it is compared with.
void showMagnifier(Session& session, const Tile& tile, glm::ivec2 at);

}  // namespace shadelab::viewer
