#include "app/viewer/ui/panels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/size_text.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::viewer {
namespace {

bool beginMenuButton(const char* label) {
    ImGui::PushStyleColor(ImGuiCol_Button, IM_COL32(0, 0, 0, 0));
    if (ImGui::Button(label)) {
        ImGui::OpenPopup(label);
    }
    ImGui::PopStyleColor();
    const ImVec2 below(ImGui::GetItemRectMin().x, ImGui::GetItemRectMax().y + em(0.2F));
    ImGui::SameLine(0, 0);
    if (ImGui::IsPopupOpen(label)) {
        ImGui::SetNextWindowPos(below);
    }
    return ImGui::BeginPopup(label);
}

void showMenus(UiState& ui) {
    for (const ActionGroup group : {ActionGroup::File, ActionGroup::Compare, ActionGroup::View}) {
        if (beginMenuButton(nameOf(group))) {
            for (const Action& action : allActions()) {
                if (action.group == group && ImGui::MenuItem(action.label, action.chord)) {
                    runChord(ui, action.chord);
                }
            }
            ImGui::EndPopup();
        }
    }
    if (beginMenuButton("Scenes")) {
        static const std::vector<BuiltInScene> scenes = builtInNames();
        for (const BuiltInScene& scene : scenes) {
            const IdScope scope(scene.name.c_str());
            if (selectableRow(scene.name, scene.name == ui.session.document.source(), scene.description,
                              em(8))) {
                ui.attempt([&] { ui.open(scene.name); });
            }
        }
        ImGui::EndPopup();
    }
}

void showModeButtons(Session& session) {
    struct Button {
        Mode mode;
        const char* label;
        const char* help;
    };
    static constexpr std::array<Button, 5> kButtons = {{
        {Mode::Single, "Single", "The selected technique alone (S)."},
        {Mode::Wipe, "Wipe", "The reference on the left and another technique on the right (W)."},
        {Mode::Grid, "Grid", "Every technique, through one camera (G)."},
        {Mode::Difference, "Difference", "How far each channel is from the reference, amplified (D)."},
        {Mode::Flip, "FLIP", "How visible the difference from the reference is, at each pixel (E)."},
    }};
    for (const Button& button : kButtons) {
        if (toggleButton(button.label, session.view.mode == button.mode)) {
            session.setMode(button.mode);
        }
        showTooltip(button.help);
        ImGui::SameLine(0, em(0.15F));
    }
}

void showDebugViewChoice(DebugView& view) {
    const std::span<const Choice> views = debugViews();
    const auto current = static_cast<std::size_t>(&choiceFor(views, view) - views.data());
    ImGui::SetNextItemWidth(em(9.8F));
    if (beginChoice("##view", views[current].name)) {
        for (std::size_t index = 0; index < views.size(); ++index) {
            const IdScope scope(index);
            if (selectableRow(views[index].name, index == current, views[index].help, em(8.5F))) {
                view = static_cast<DebugView>(views[index].value);
            }
        }
        ImGui::EndCombo();
    }
    showTooltip("Debug views: normals, wireframe, the sample map and more (V).");
}

void showRendererButtons(UiState& ui) {
    for (const RendererRow& row : rendererTable()) {
        const RendererKind kind = row.kind;
        const bool current = kind == ui.session.view.shot.renderer;
        const std::optional<std::string> refusal = ui.session.whyRendererRefused(kind);
        ImGui::BeginDisabled(refusal && !current);
        if (toggleButton(row.title.c_str(), current) && !current) {
            runChord(ui, "R");
        }
        ImGui::EndDisabled();
        showTooltip(refusal.value_or("Draw with the " + row.title + " renderer (R)."));
        ImGui::SameLine(0, em(0.15F));
    }
}

void showMsaaChoice(Session& session) {
    int& msaa = session.view.shot.settings.msaa;
    const int most = session.comparison.device(session.view.shot.renderer).info().maxSamples;
    msaa = std::min(msaa, most);
    const auto name = [](int samples) { return samples == 1 ? "No MSAA" : fmt::format("{}× MSAA", samples); };
    ImGui::SetNextItemWidth(em(6.8F));
    if (beginChoice("##msaa", name(msaa))) {
        for (int samples = 1; samples <= most; samples *= 2) {
            if (ImGui::Selectable(name(samples).c_str(), samples == msaa)) {
                msaa = samples;
            }
        }
        ImGui::EndCombo();
    }
}

void showSizeChoice(Session& session) {
    View& view = session.view;
    const Size now = view.shot.settings.size;
    ImGui::SetNextItemWidth(em(10.5F));
    if (beginChoice("##size", toString(now) + (view.fixedSize ? ", fixed" : ""))) {
        if (selectableRow("Fill the canvas", !view.fixedSize)) {
            view.fixedSize.reset();
        }
        const std::vector<std::pair<Size, const char*>> sizes = {
            {now, "as it is now"}, {session.document.scene().size, "the scene's"},
            {{640, 360}, ""},      {{1280, 720}, ""},
            {{1920, 1080}, ""},    {{720, 1280}, "portrait"},
            {{512, 512}, ""}};
        for (std::size_t index = 0; index < sizes.size(); ++index) {
            const IdScope scope(index);
            const auto& [size, note] = sizes[index];
            if (selectableRow(toString(size), index == 0 && view.fixedSize, note, em(5.5F))) {
                view.fixedSize = size;
            }
        }
        ImGui::EndCombo();
    }
    showTooltip("The size at which pictures are drawn, timed and tuned. A fixed one is scaled to fit (K).");
    ImGui::SameLine(0, em(1));
}

void showTimeControls(UiState& ui) {
    View& view = ui.session.view;
    if (toggleButton(view.playing ? "Pause###play" : "Play###play", view.playing, em(4))) {
        view.playing = !view.playing;
    }
    ImGui::SameLine();
    if (ui.session.simulates()) {
        view.shot.seconds = ImGui::Button("Restart") ? 0 : view.shot.seconds;
        showTooltip("The shader's buffers feed back, so its time can only run on or start again.");
        ImGui::SameLine();
        showText(fmt::format("frame {}", shaderFrameNumber(view.shot.seconds)));
        ImGui::SameLine(0, em(1));
        return;
    }
    constexpr double kStart = 0;
    constexpr double kSpan = 30;
    const double end = kSpan * std::max(std::ceil(view.shot.seconds / kSpan), 1.0);
    double seconds = view.shot.seconds;
    ImGui::SetNextItemWidth(em(15));
    if (ImGui::SliderScalar("##time", ImGuiDataType_Double, &seconds, &kStart, &end, "%.2f s") &&
        std::isfinite(seconds)) {
        view.shot.seconds = seconds;
        view.playing = false;
    }
    ImGui::SameLine(0, em(1));
}

}  // namespace

void showToolbar(UiState& ui) {
    Session& session = ui.session;
    showMenus(ui);
    // Centred when there is room.
    ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX() + em(0.5F), ImGui::GetWindowWidth() / 2 - em(17)));
    showModeButtons(session);
    ImGui::SameLine(0, em(0.8F));
    showDebugViewChoice(session.view.shot.settings.view);
    ImGui::SameLine(0, em(0.8F));
    if (toggleButton("Magnifier", ui.showsMagnifier)) {
        ui.showsMagnifier = !ui.showsMagnifier;
    }
    showTooltip("Shows the pixels under the pointer, and their values on both sides (Z).");
    ImGui::SameLine(0, em(0.8F));
    ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), ImGui::GetWindowWidth() - em(19.5F)));
    showRendererButtons(ui);
    ImGui::SameLine(0, em(0.5F));
    showMsaaChoice(session);
    ImGui::SameLine();
    if (ImGui::Button("Help")) {
        ui.openDialog(Dialog::Help);
    }
}

void showStatusBar(UiState& ui) {
    Session& session = ui.session;
    if (isAnimated(session.document.scene())) {
        showTimeControls(ui);
    }
    showSizeChoice(session);
    const ImVec2 cursor = ImGui::GetCursorScreenPos();
    const ImVec2 place(cursor.x, cursor.y + ImGui::GetStyle().FramePadding.y);
    const float room = ImGui::GetContentRegionAvail().x;
    ImGui::Dummy({room, ImGui::GetFrameHeight()});
    if (!ui.notice.text.empty() && !ui.notice.isError) {
        paintText(place, ui.notice.text, kGoodColor, room);
        return;
    }
    const std::string device = session.comparison.device(session.view.shot.renderer).info().name;
    const float deviceWidth = std::min(textWidth(device), 0.4F * room);
    paintText({place.x + room - deviceWidth, place.y}, device, kDimColor, deviceWidth);
    paintText(
        place,
        ui.inspects() ? "Click a pixel to probe it  ·  drop a model, scene or shader here"
        : session.showsImageShader()
            ? "Drag to move the shader's mouse  ·  drop a model, scene or shader here"
            : "Drag to orbit  ·  right-drag to pan  ·  scroll to zoom  ·  drop a model, scene or shader here",
        kDimColor, room - deviceWidth - em(1));
}

}  // namespace shadelab::viewer
