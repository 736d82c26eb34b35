#pragma once

#include "app/viewer/ui/desk.hpp"

namespace shadelab::viewer {

/// The menus, the way of comparing, the debug view and the renderer.
void showToolbar(Desk& desk);
/// Time, and the latest notice or a hint.
void showStatusBar(Desk& desk);

}  // namespace shadelab::viewer
