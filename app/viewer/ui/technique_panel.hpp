#pragma once

#include "app/viewer/ui/desk.hpp"

namespace shadelab::viewer {

/// The lineup, with what each technique costs and loses.
void showLineup(Desk& desk);
/// The controls of the selected technique, made from the option table.
void showTechniqueControls(Desk& desk);

}  // namespace shadelab::viewer
