#include "app/viewer/ui/panels.hpp"

#include <fmt/core.h>

#include "app/viewer/ui/widgets.hpp"
#include "core/text.hpp"
#include "report/profile_report.hpp"

namespace shadelab::viewer {
namespace {

void showInspectionButtons(UiState& ui) {
    struct Button {
        Question::Overlay overlay;
        const char* label;
        const char* help;
    };
    static constexpr std::array<Button, 3> kButtons = {{
        {Question::Overlay::Iterations, "Iterations",
         "Shows the profile's count of loop iterations at each pixel."},
        {Question::Overlay::Values, "Values", "Draws the probed value over the whole picture, from 0 to 1."},
        {Question::Overlay::Nans, "Find NaN", "Finds the lines at which a NaN or an infinity first appears."},
    }};
    if (toggleButton("Profile", true)) {
        ui.startProfile();
    }
    showTooltip("Measures each line's share of the frame's time (O).");
    Inspection& inspection = ui.session.inspection;
    for (const Button& button : kButtons) {
        ImGui::SameLine();
        ImGui::BeginDisabled(button.overlay == Question::Overlay::Iterations && !inspection.profile);
        if (toggleButton(button.label, inspection.question.overlay == button.overlay)) {
            inspection.question.overlay =
                inspection.question.overlay == button.overlay ? Question::Overlay::None : button.overlay;
            ui.session.view.playing = false;
        }
        ImGui::EndDisabled();
        showTooltip(button.help);
    }
}

void showTextChoice(Inspection& inspection) {
    const std::span<const CodeText> texts = inspection.texts();
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (texts.size() > 1 && beginChoice("##text", texts[inspection.question.text].name)) {
        for (std::size_t index = 0; index < texts.size(); ++index) {
            const IdScope scope(index);
            if (selectableRow(texts[index].name, index == inspection.question.text)) {
                inspection.question.text = index;
                inspection.question.line = 0;
            }
        }
        ImGui::EndCombo();
    }
}

void showSourceLine(Session& session, const CodeText& text, int number, std::string_view code) {
    Inspection& inspection = session.inspection;
    const IdScope scope(static_cast<std::size_t>(number));
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float margin = textWidth("00.0% 0000 ");
    const CodeShare* entry =
        inspection.profile ? shareOfLine(*inspection.profile, text.name, number) : nullptr;
    if (entry != nullptr) {
        const float width = static_cast<float>(entry->share.value) * ImGui::GetWindowWidth();
        ImGui::GetWindowDrawList()->AddRectFilled(place, {place.x + width, place.y + em(1)},
                                                  IM_COL32(220, 110, 40, 110));
    }
    if (ImGui::Selectable("##line", inspection.question.line == number, 0,
                          {std::max(margin + textWidth(code), ImGui::GetContentRegionAvail().x), 0})) {
        inspection.question.line = number;
        inspection.question.expression.clear();
        session.view.playing = false;
    }
    if (entry != nullptr) {
        showTooltip(inspection.profile->conditions.estimatedFor
                        ? fmt::format("An estimated {:.1f}% of the frame on {}, with what it calls.",
                                      100 * entry->share.value,
                                      inspection.profile->conditions.estimatedFor->name)
                        : fmt::format("{:.1f}% to {:.1f}% of the frame, with what it calls.",
                                      100 * entry->share.low, 100 * entry->share.high));
        paintText(place, fmt::format("{:4.1f}%", std::min(100 * entry->share.value, 99.9)), kWarningColor);
    }
    paintText(place, fmt::format("{:10}", number), kFaintColor);
    paintText({place.x + margin, place.y}, code);
}

}  // namespace

void showSourcePanel(UiState& ui) {
    Inspection& inspection = ui.session.inspection;
    // A measurement that is under way has the device to itself.
    if (ui.dialog != Dialog::Progress) {
        ui.session.inspect();
    }
    if (inspection.texts().empty()) {
        showParagraph(inspection.readout());
        return;
    }
    showInspectionButtons(ui);
    showTextChoice(inspection);

    pushFont(Font::Mono);
    const CodeText& text = inspection.texts()[inspection.question.text];
    const std::vector<std::string_view> lines = split(text.text, '\n');
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, em(0.15F)});
    ImGui::BeginChild("listing", {0, 0.66F * ImGui::GetContentRegionAvail().y}, false,
                      ImGuiWindowFlags_HorizontalScrollbar);
    ImGuiListClipper clipper;
    for (clipper.Begin(static_cast<int>(lines.size())); clipper.Step();) {
        for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
            showSourceLine(ui.session, text, index + 1, lines[index]);
        }
    }
    ImGui::EndChild();
    ImGui::PopStyleVar();
    ImGui::Spacing();

    std::string expression = inspection.question.expression;
    labelRow("value",
             "Any GLSL that is valid after the chosen line; press Enter. Left empty, it is what the line "
             "assigns.");
    if (editText("##value", expression, ImGuiInputTextFlags_EnterReturnsTrue)) {
        inspection.question.expression = expression;
    }
    ImGui::BeginChild("readout", {0, 0}, false, ImGuiWindowFlags_HorizontalScrollbar);
    showText(ui.session.view.playing ? "Click a line or a pixel to pause and probe." : inspection.readout(),
             inspection.failed() ? kErrorColor : kTextColor);
    ImGui::EndChild();
    ImGui::PopFont();
}

}  // namespace shadelab::viewer
