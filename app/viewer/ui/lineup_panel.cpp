#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/reading_text.hpp"
#include "app/viewer/ui/technique_panel.hpp"
#include "app/viewer/ui/widgets.hpp"

namespace shadelab::viewer {
namespace {

void showCard(Session& session, std::size_t index) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x, em(3.2F));
    const ImVec2 end(corner.x + size.x, corner.y + size.y);
    ImGui::InvisibleButton("card", size);
    if (ImGui::IsItemClicked(ImGuiMouseButton_Left) || ImGui::IsItemClicked(ImGuiMouseButton_Right)) {
        session.lineup.select(index);
    }
    showTooltip(toString(session.lineup[index].technique));
    ImDrawList* paint = ImGui::GetWindowDrawList();
    const bool selected = index == session.lineup.selected();
    paint->AddRectFilled(corner, end, selected || ImGui::IsItemHovered() ? kRaisedColor : kWellColor,
                         em(0.35F));
    if (selected) {
        paint->AddRect(corner, end, techniqueColor(index), em(0.35F));
    }
    const float left = corner.x + em(0.5F);
    paintBadge({left, corner.y + em(0.4F)}, index);
    pushFont(Font::Bold);
    paintText({left + em(1.7F), corner.y + em(0.5F)}, shortName(session.lineup[index].technique), kTextColor,
              size.x - em(2.7F));
    ImGui::PopFont();
    ReadingText(session, index).paint({left, corner.y + em(1.85F)}, size.x - em(0.8F));
}

void showLineupButtons(Desk& desk) {
    Lineup& lineup = desk.session.lineup;
    ImGui::BeginDisabled(lineup.size() == Lineup::kMost);
    if (ImGui::Button("Add")) {
        runChord(desk, "N");
    }
    ImGui::EndDisabled();
    showTooltip("Adds a copy of the selected technique, for you to change; nine at most (N).");
    ImGui::SameLine();
    ImGui::BeginDisabled(lineup.size() == 1);
    if (ImGui::Button("Remove")) {
        lineup.remove(lineup.selected());
    }
    ImGui::EndDisabled();
    ImGui::SameLine();
    ImGui::BeginDisabled(lineup.selected() == 0);
    if (ImGui::Button("Make reference")) {
        lineup.makeReference(lineup.selected());
    }
    ImGui::EndDisabled();
    showTooltip("Swaps it with A, which all the others are measured against.");
}

}  // namespace

void showLineup(Desk& desk) {
    showHeading("Techniques");
    for (std::size_t index = 0; index < desk.session.lineup.size(); ++index) {
        const IdScope scope(index);
        showCard(desk.session, index);
    }
    showLineupButtons(desk);
}

}  // namespace shadelab::viewer
