#pragma once

#include "app/viewer/ui/canvas.hpp"

// What lies over the pictures.
namespace shadelab::viewer {

/// Each tile's technique, with its time and error.
void paintLabels(Session& session, const std::vector<Tile>& tiles, const CanvasPlace& place);
/// At the canvas's foot: errors, a conflict with the disk, and the key to a map or a debug view.
void showCanvasNotes(UiState& ui, const CanvasPlace& place);
/// The pixels around a point of the canvas, in the reference and in the technique that it is compared with.
void showMagnifier(Session& session, const Tile& tile, glm::ivec2 pixel);

}  // namespace shadelab::viewer
