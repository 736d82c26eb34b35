#include "app/viewer/ui/dialogs.hpp"

#include <algorithm>
#include <utility>

#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "io/images/panorama_file.hpp"
#include "io/models/model_file.hpp"
#include "technique/user_model.hpp"

namespace shadelab::viewer {
namespace {

constexpr float kDialogWidth = 34;

void showCancelButton(UiState& ui, const char* label = "Cancel") {
    if (ImGui::Button(label)) {
        ui.openDialog(Dialog::None);
    }
}

void showKeyRow(const char* keys, const char* meaning) {
    const float left = ImGui::GetCursorPosX();
    showText(keys, techniqueColor(0));
    ImGui::SameLine();
    ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), left + em(6.2F)));
    showText(meaning);
}

void showHelp(UiState& ui) {
    showHeading("What does each way of lighting cost, and what does it lose?");
    showParagraph(
        "A is the reference. Select another technique on the left and change its options: you see the "
        "picture, the frame time, and FLIP, a measure from 0 to 1 of how visible the difference is. "
        "Shaders, scenes, models and textures reload as you save them.",
        kDimColor, em(54));
    for (const ActionGroup group : {ActionGroup::Compare, ActionGroup::View, ActionGroup::File}) {
        ImGui::BeginGroup();
        showHeading(nameOf(group));
        if (group == ActionGroup::Compare) {
            showKeyRow("1 to 9", "Select a technique");
        } else if (group == ActionGroup::View) {
            showKeyRow("Drag", "Orbit, or move a light");
            showKeyRow("Right-drag", "Pan (or Shift+drag)");
            showKeyRow("Scroll", "Zoom");
        }
        for (const Action& action : allActions()) {
            if (action.group == group) {
                showKeyRow(action.chord, action.label);
            }
        }
        ImGui::EndGroup();
        if (group != ActionGroup::File) {
            ImGui::SameLine(0, em(2));
        }
    }
    ImGui::Spacing();
    showCancelButton(ui, "Close");
}

void showUnsavedEdits(UiState& ui) {
    showHeading("Save your edits?");
    showParagraph(ui.session.document.name() + " has unsaved edits. " + ui.question, kTextColor,
                  em(kDialogWidth));
    if (toggleButton("Save", true)) {
        ui.attempt([&] { ui.save(); });
    }
    ImGui::SameLine();
    if (ui.mayDiscard && ImGui::Button("Discard")) {
        ui.finishDialog();
    }
    ImGui::SameLine();
    showCancelButton(ui);
}

void showConfirmReplace(UiState& ui) {
    showHeading("Replace the file?");
    showParagraph(ui.path + " exists. Its comments and layout will not be kept.", kTextColor,
                  em(kDialogWidth));
    if (toggleButton("Replace", true)) {
        ui.attempt([&] { ui.saveTo(ui.path); });
    }
    ImGui::SameLine();
    if (ImGui::Button("Choose another name")) {
        ui.openDialog(Dialog::SaveAs);
    }
    ImGui::SameLine();
    showCancelButton(ui);
}

void showProgress(UiState& ui) {
    showHeading("Measuring");
    ImGui::ProgressBar(ui.progress, {em(kDialogWidth), 0});
    paintText(ImGui::GetCursorScreenPos(), ui.activity, kDimColor, em(kDialogWidth));
    ImGui::Dummy({0, em(1)});
    ui.cancelled |= ImGui::Button("Cancel");
}

void showTable(const TextTable& table) {
    const int columns = static_cast<int>(table.columns.size());
    if (!ImGui::BeginTable("results", columns,
                           ImGuiTableFlags_BordersInnerH | ImGuiTableFlags_SizingFixedFit)) {
        return;
    }
    TextTable::Row titles;
    for (const TextTable::Column& column : table.columns) {
        titles.push_back(column.title);
    }
    std::vector<TextTable::Row> rows = {titles};
    rows.insert(rows.end(), table.rows.begin(), table.rows.end());
    rows.insert(rows.end(), table.footer.begin(), table.footer.end());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        ImGui::TableNextRow();
        for (std::size_t column = 0; column < rows[row].size(); ++column) {
            ImGui::TableNextColumn();
            const std::string& cell = rows[row][column];
            showParagraph(cell, row == 0 || row > table.rows.size() ? kDimColor : kTextColor, em(26));
            ImGui::SameLine(0, em(0.5F));
            ImGui::Dummy({0, 0});
        }
    }
    ImGui::EndTable();
}

void showReport(UiState& ui) {
    const TrialReport& report = ui.report;
    showHeading(report.title);
    if (!report.conclusion.empty()) {
        showParagraph(report.conclusion, report.hasWinner ? kGoodColor : kTextColor, em(50));
    }
    ImGui::Spacing();
    showTable(report.table);
    ImGui::Spacing();
    float labelWidth = 0;
    for (const Fact& fact : report.facts) {
        labelWidth = std::max(labelWidth, textWidth(fact.label));
    }
    const float left = ImGui::GetCursorPosX();
    for (const Fact& fact : report.facts) {
        showText(fact.label, kDimColor);
        ImGui::SameLine(left + labelWidth + em(1));
        showParagraph(fact.text, kDimColor, em(44));
    }
    ImGui::Spacing();
    if (report.hasWinner) {
        if (toggleButton("Compare it with A", true) && ui.attempt([&] { ui.session.showWinner(); })) {
            ui.openDialog(Dialog::None);
        }
        ImGui::SameLine();
    }
    if (ImGui::Button("Copy as Markdown")) {
        ImGui::SetClipboardText((toMarkdown(report.facts) + "\n" + toMarkdown(report.table)).c_str());
        ui.tell("Copied the table.");
    }
    ImGui::SameLine();
    showCancelButton(ui, "Close");
}

std::vector<std::string> listFolder(const std::filesystem::path& folder, bool scenesOnly) {
    std::vector<std::string> names = {"../"};
    std::error_code unreadable;
    for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, unreadable), end;
         !unreadable && entry != end; entry.increment(unreadable)) {
        const std::filesystem::path& file = entry->path();
        std::error_code ignored;
        const bool isFolder = entry->is_directory(ignored);
        const bool opens =
            extensionOf(file) == ".json" || (!scenesOnly && (isModelFile(file) || isEffectFile(file) ||
                                                             isBrdfFile(file) || isPanoramaFile(file)));
        if (const std::string name = toUtf8(file.filename()); !name.starts_with('.') && (isFolder || opens)) {
            names.push_back(isFolder ? name + '/' : name);
        }
    }
    std::sort(names.begin() + 1, names.end(), [](const std::string& a, const std::string& b) {
        return a.ends_with('/') != b.ends_with('/') ? a.ends_with('/') : a < b;
    });
    return names;
}

void acceptPath(UiState& ui) {
    std::error_code unknown;
    if (std::filesystem::is_directory(pathFromUtf8(ui.path), unknown)) {
        ui.path = toUtf8(pathFromUtf8(ui.path) / "");
        return;
    }
    if (ui.path.empty()) {
        throw InputError("Type or choose a file.");
    }
    if (ui.dialog == Dialog::Open) {
        ui.open(ui.path);
        return;
    }
    if (extensionOf(pathFromUtf8(ui.path)) != ".json") {
        ui.path += ".json";
    }
    if (std::filesystem::exists(pathFromUtf8(ui.path), unknown)) {
        ui.openDialog(Dialog::ConfirmReplace);
    } else {
        ui.saveTo(ui.path);
    }
}

}  // namespace

bool Dialogs::showFolder(UiState& ui) {
    const std::filesystem::path typed = pathFromUtf8(ui.path);
    if (listedFolder_ != typed.parent_path()) {
        listedFolder_ = typed.parent_path();
        listing_ = listFolder(typed.parent_path(), ui.dialog == Dialog::SaveAs);
    }
    bool accepted = false;
    ImGui::PushStyleColor(ImGuiCol_ChildBg, kWellColor);
    ImGui::BeginChild("folder", {em(kDialogWidth), em(16)});
    ImGui::Dummy({0, 0});
    ImGui::Indent(em(0.5F));
    for (std::size_t index = 0; index < listing_.size(); ++index) {
        const IdScope scope(index);
        const std::string& name = listing_[index];
        const bool selected = name == toUtf8(typed.filename());
        if (selectableRow(name, selected)) {
            std::filesystem::path chosen = (typed.parent_path() / pathFromUtf8(name)).lexically_normal();
            if (name.ends_with('/')) {
                chosen = chosen / (ui.dialog == Dialog::SaveAs ? typed.filename() : "");
            }
            ui.path = toUtf8(chosen);
        }
        accepted |= selected && ImGui::IsItemHovered() && ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left);
    }
    ImGui::EndChild();
    ImGui::PopStyleColor();
    return accepted;
}

void Dialogs::showFileDialog(UiState& ui, bool appearing) {
    const bool opens = ui.dialog == Dialog::Open;
    showHeading(opens ? "Open a scene, model or shader" : "Save the scene as");
    if (appearing) {
        listedFolder_.reset();
        ImGui::SetKeyboardFocusHere();
    }
    ImGui::SetNextItemWidth(em(kDialogWidth));
    bool accepted =
        editText("##path", ui.path, ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    accepted |= showFolder(ui);
    accepted |= toggleButton(opens ? "Open" : "Save", true);
    if (accepted) {
        ui.attempt([&] { acceptPath(ui); });
    }
    ImGui::SameLine();
    showCancelButton(ui);
}

void Dialogs::show(UiState& ui) {
    const Dialog dialog = ui.dialog;
    const bool appearing = std::exchange(shown_, dialog) != dialog;
    if (appearing && dialog != Dialog::None) {
        ImGui::OpenPopup("dialog");
    }
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {em(1.3F), em(1)});
    const bool open = ImGui::BeginPopupModal(
        "dialog", nullptr,
        ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_AlwaysAutoResize);
    ImGui::PopStyleVar();
    if (!open) {
        return;
    }
    switch (dialog) {
        case Dialog::None:
            break;
        case Dialog::Help:
            showHelp(ui);
            break;
        case Dialog::Open:
        case Dialog::SaveAs:
            showFileDialog(ui, appearing);
            break;
        case Dialog::ConfirmReplace:
            showConfirmReplace(ui);
            break;
        case Dialog::UnsavedEdits:
            showUnsavedEdits(ui);
            break;
        case Dialog::Progress:
            showProgress(ui);
            break;
        case Dialog::Report:
            showReport(ui);
            break;
    }
    if (!ui.dialogError.empty()) {
        showParagraph(ui.dialogError, kErrorColor, em(kDialogWidth));
    }
    if (ui.dialog == Dialog::None) {
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

}  // namespace shadelab::viewer
