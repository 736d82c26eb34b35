#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/panels.hpp"
#include "app/viewer/ui/reading_text.hpp"
#include "app/viewer/ui/widgets.hpp"

namespace shadelab::viewer {
namespace {

void showCard(Session& session, std::size_t index) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x, em(3.2F));
    const ImVec2 end(corner.x + size.x, corner.y + size.y);
    ImGui::InvisibleButton("card", size);
    if (ImGui::IsItemClicked(ImGuiMouseButton_Left) || ImGui::IsItemClicked(ImGuiMouseButton_Right)) {
        session.techniques.select(index);
    }
    showTooltip(toString(session.techniques[index].technique));
    ImDrawList* paint = ImGui::GetWindowDrawList();
    const bool selected = index == session.techniques.selected();
    paint->AddRectFilled(corner, end, selected || ImGui::IsItemHovered() ? kRaisedColor : kWellColor,
                         em(0.35F));
    if (selected) {
        paint->AddRect(corner, end, techniqueColor(index), em(0.35F));
    }
    const float left = corner.x + em(0.5F);
    paintBadge({left, corner.y + em(0.4F)}, index);
    pushFont(Font::Bold);
    paintText({left + em(1.7F), corner.y + em(0.5F)}, shortName(session.techniques[index].technique),
              kTextColor, size.x - em(2.7F));
    ImGui::PopFont();
    ReadingText(session, index).paint({left, corner.y + em(1.85F)}, size.x - em(0.8F));
}

void showTechniqueListButtons(UiState& ui) {
    TechniqueList& techniques = ui.session.techniques;
    ImGui::BeginDisabled(techniques.size() == TechniqueList::kMost);
    if (ImGui::Button("Add")) {
        runChord(ui, "N");
    }
    ImGui::EndDisabled();
    showTooltip("Adds a copy of the selected technique, for you to change; nine at most (N).");
    ImGui::SameLine();
    ImGui::BeginDisabled(techniques.size() == 1);
    if (ImGui::Button("Remove")) {
        techniques.remove(techniques.selected());
    }
    ImGui::EndDisabled();
    ImGui::SameLine();
    ImGui::BeginDisabled(techniques.selected() == 0);
    if (ImGui::Button("Make reference")) {
        techniques.makeReference(techniques.selected());
    }
    ImGui::EndDisabled();
    showTooltip("Swaps it with A, which all the others are measured against.");
}

}  // namespace

void showTechniqueList(UiState& ui) {
    showHeading("Techniques");
    for (std::size_t index = 0; index < ui.session.techniques.size(); ++index) {
        const IdScope scope(index);
        showCard(ui.session, index);
    }
    showTechniqueListButtons(ui);
}

}  // namespace shadelab::viewer
