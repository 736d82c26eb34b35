#include "app/viewer/ui/panels.hpp"

#include <fmt/core.h>

#include "app/viewer/ui/reading_text.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"

namespace shadelab::viewer {
namespace {

constexpr const char* kNoHost = "none";

void showHostChoice(const ExportHost*& chosen) {
    labelRow("host", "The program that the winner is for. Only what it can run is searched (--host).");
    if (!beginChoice("##host", chosen != nullptr ? chosen->name : kNoHost)) {
        return;
    }
    if (selectableRow(kNoHost, chosen == nullptr, "The lab's own passes, for an engine.", em(6))) {
        chosen = nullptr;
    }
    for (const ExportHost& host : exportHosts()) {
        const IdScope scope(host.name.c_str());
        if (selectableRow(host.name, chosen == &host, host.help, em(6))) {
            chosen = &host;
        }
    }
    ImGui::EndCombo();
}

void showLimit(const char* label, std::string_view help, double& value, double min, double max,
               const char* format) {
    const IdScope scope(label);
    labelRow(label, help);
    ImGui::SliderScalar("##limit", ImGuiDataType_Double, &value, &min, &max, format,
                        ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
}

void showTuneRequest(UiState& ui) {
    showHeading("Find the fastest that looks like A");
    showHostChoice(ui.tuning.host);
    showLimit("error", "The mean FLIP that tuning may spend (--max-flip).", ui.tuning.maxFlip, 0.002, 0.5,
              "FLIP under %.3f");
    showLimit("time", "For the whole search (--budget).", ui.tuning.budgetSeconds, 3, 300, "up to %.0f s");
    if (toggleButton("Tune###start", true, em(6.6F))) {
        ui.startTune();
    }
    showTooltip("Searches at the size that the status bar shows (T).");
    ImGui::SameLine(0, em(0.2F));
    ImGui::Checkbox("Single pass", &ui.tuning.singlePass);
    showTooltip("Only edits your code, so that the result is a drop-in replacement (--single-pass).");
}

void showWinnerExport(UiState& ui, const Winner& winner) {
    if (toggleButton("Export", true, em(6.6F))) {
        ui.attempt([&] {
            if (ui.exportFolder.empty()) {
                throw InputError("Type a folder to export to.");
            }
            ui.session.exportWinner(pathFromUtf8(ui.exportFolder));
        });
    }
    showTooltip("Writes the winner, with the edits that are on, into this folder.");
    ImGui::SameLine(0, em(0.2F));
    ImGui::SetNextItemWidth(-FLT_MIN);
    editText("##folder", ui.exportFolder);
    if (!winner.instructions().empty()) {
        showParagraph(trim(winner.instructions()), kTextColor);
    }
}

void showEditSwitches(UiState& ui, const Winner& winner) {
    for (std::size_t index = 0; index < winner.edits().size(); ++index) {
        const IdScope scope(index);
        const SourceEdit& edit = winner.edits()[index];
        bool isKept = winner.keeps(index);
        if (ImGui::Checkbox("##keep", &isKept)) {
            ui.attempt([&] { ui.session.keepEdit(index, isKept); });
        }
        ImGui::SameLine();
        const ImVec2 cursor = ImGui::GetCursorScreenPos();
        const ImVec2 place(cursor.x, cursor.y + ImGui::GetStyle().FramePadding.y);
        const float room = ImGui::GetContentRegionAvail().x;
        const std::string figures = fmt::format("{:.1f}%  {:+.4f}", 100 - 100 / edit.speedup, edit.flipAdded);
        const float figuresWidth = textWidth(figures);
        paintText(place,
                  edit.line > 0 ? fmt::format("Line {}: {}", edit.line, edit.description) : edit.description,
                  isKept ? kTextColor : kFaintColor, room - figuresWidth - em(0.5F));
        paintText({place.x + room - figuresWidth, place.y}, figures, kDimColor);
        ImGui::Dummy({room, ImGui::GetFrameHeight()});
        showTooltip(
            fmt::format("{}{}\n\nThe figures are the time that it saved and the FLIP that it added, after "
                        "the edits above it.",
                        edit.line > 0 ? fmt::format("{}:{}: ", edit.file, edit.line) : "", edit.description));
    }
}

void showDiff(std::string_view diff) {
    const std::vector<std::string_view> lines = split(diff, '\n');
    pushFont(Font::Mono);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, em(0.15F)});
    ImGui::PushStyleColor(ImGuiCol_ChildBg, kWellColor);
    ImGui::BeginChild("diff", {0, std::max(ImGui::GetContentRegionAvail().y, em(16))}, false,
                      ImGuiWindowFlags_HorizontalScrollbar);
    ImGuiListClipper clipper;
    for (clipper.Begin(static_cast<int>(lines.size())); clipper.Step();) {
        for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
            const std::string_view line = lines[index];
            showText(line, line.starts_with('+')   ? kGoodColor
                           : line.starts_with('-') ? kErrorColor
                                                   : kDimColor);
        }
    }
    ImGui::EndChild();
    ImGui::PopStyleColor();
    ImGui::PopStyleVar();
    ImGui::PopFont();
}

}  // namespace

void showTunePanel(UiState& ui) {
    showTuneRequest(ui);
    const Winner* winner = ui.session.winner();
    if (winner == nullptr) {
        return;
    }
    showHeading(fmt::format("The winner at {}{}", toString(winner->size()),
                            winner->host() != nullptr ? ", for " + winner->host()->name : ""));
    showParagraph(winner->conclusion(), winner->keepsAll() ? kGoodColor : kDimColor);
    // What comes and goes is below the switches, which so stay under the pointer.
    showEditSwitches(ui, *winner);
    if (!winner->keepsAll()) {
        showParagraph(
            "The figures above are for all the edits. Those below are for this choice, in this view alone.",
            kWarningColor);
    }
    if (const std::optional<std::size_t> index = ui.session.winnerIndex()) {
        const float room = ImGui::GetContentRegionAvail().x;
        ReadingText(ui.session, *index).paint(ImGui::GetCursorScreenPos(), room);
        ImGui::Dummy({room, em(1)});
    }
    showWinnerExport(ui, *winner);
    if (!winner->edits().empty()) {
        showDiff(winner->diff());
    }
}

}  // namespace shadelab::viewer
