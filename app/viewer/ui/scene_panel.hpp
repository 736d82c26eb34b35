#pragma once

#include "app/viewer/ui/desk.hpp"

namespace shadelab::viewer {

/// The scene's tree, and the transform, light and materials of the selected node.
void showScenePanel(Desk& desk);

}  // namespace shadelab::viewer
