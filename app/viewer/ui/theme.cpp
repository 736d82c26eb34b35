#include "app/viewer/ui/theme.hpp"

#include <array>
#include <initializer_list>

namespace shadelab::viewer {

ImU32 techniqueColor(std::size_t index) {
    static constexpr std::array<ImU32, 9> kColors = {
        IM_COL32(104, 176, 255, 255), IM_COL32(255, 170, 72, 255),  IM_COL32(96, 212, 170, 255),
        IM_COL32(240, 132, 190, 255), IM_COL32(232, 220, 96, 255),  IM_COL32(178, 150, 255, 255),
        IM_COL32(255, 122, 104, 255), IM_COL32(150, 224, 236, 255), IM_COL32(200, 200, 200, 255)};
    return kColors[index % kColors.size()];
}

void applyTheme(float scale) {
    ImGuiStyle& style = ImGui::GetStyle();
    style = ImGuiStyle();
    ImGui::StyleColorsDark(&style);
    const auto paint = [&](ImU32 color, std::initializer_list<ImGuiCol> parts) {
        for (const ImGuiCol part : parts) {
            style.Colors[part] = ImGui::ColorConvertU32ToFloat4(color);
        }
    };
    paint(kTextColor, {ImGuiCol_Text});
    paint(kDimColor, {ImGuiCol_TextDisabled});
    paint(kPanelColor, {ImGuiCol_WindowBg});
    paint(IM_COL32(35, 38, 44, 255), {ImGuiCol_PopupBg});
    paint(kRaisedColor, {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_TableHeaderBg});
    paint(kLineColor, {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered,
                       ImGuiCol_HeaderHovered, ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_ScrollbarGrab});
    paint(kAccentColor, {ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive,
                         ImGuiCol_SliderGrabActive, ImGuiCol_PlotHistogram});
    paint(IM_COL32(52, 84, 138, 255), {ImGuiCol_SliderGrab});
    paint(techniqueColor(0), {ImGuiCol_CheckMark});
    paint(IM_COL32(0, 0, 0, 0), {ImGuiCol_ScrollbarBg, ImGuiCol_MenuBarBg});
    paint(IM_COL32(0, 0, 0, 140), {ImGuiCol_ModalWindowDimBg});

    style.WindowPadding = {12, 10};
    style.FramePadding = {8, 4};
    style.ItemSpacing = {8, 5};
    style.IndentSpacing = 14;
    style.ScrollbarSize = 10;
    style.WindowMinSize = {4, 4};
    style.WindowRounding = style.PopupRounding = 6;
    style.FrameRounding = style.GrabRounding = style.ChildRounding = 4;
    style.DisabledAlpha = 0.42F;
    style.ScaleAllSizes(scale);
}

}  // namespace shadelab::viewer
