#pragma once

#include <imgui.h>

#include <cstddef>

namespace shadelab::viewer {

// Greys with hardly any hue, so that the panels do not tint the eye that judges the picture.
constexpr ImU32 kPanelColor = IM_COL32(28, 30, 34, 255);
constexpr ImU32 kWellColor = IM_COL32(19, 20, 23, 255);
constexpr ImU32 kRaisedColor = IM_COL32(44, 47, 54, 255);
constexpr ImU32 kLineColor = IM_COL32(60, 64, 73, 255);
constexpr ImU32 kOverlayColor = IM_COL32(24, 26, 30, 232);
constexpr ImU32 kTextColor = IM_COL32(230, 232, 236, 255);
constexpr ImU32 kDimColor = IM_COL32(150, 156, 168, 255);
constexpr ImU32 kFaintColor = IM_COL32(108, 113, 124, 255);
constexpr ImU32 kAccentColor = IM_COL32(52, 104, 190, 255);
constexpr ImU32 kGoodColor = IM_COL32(118, 214, 146, 255);
constexpr ImU32 kWarningColor = IM_COL32(245, 196, 96, 255);
constexpr ImU32 kErrorColor = IM_COL32(255, 138, 128, 255);

/// The colour that marks a technique in every list, label and plot.
ImU32 techniqueColor(std::size_t index);

void applyTheme(float scale);

}  // namespace shadelab::viewer
