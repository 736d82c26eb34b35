#include "app/viewer/ui/actions.hpp"

#include <array>

#include "app/viewer/state/technique_edits.hpp"
#include "core/error.hpp"

namespace shadelab::viewer {
namespace {

std::size_t stepped(std::size_t index, int step, std::size_t count) {
    return (index + count + static_cast<std::size_t>(step)) % count;
}

void stepTechnique(UiState& ui, int step) {
    TechniqueList& techniques = ui.session.techniques;
    techniques.select(stepped(techniques.selected(), step, techniques.size()));
}

void stepModel(UiState& ui, int step) {
    Session& session = ui.session;
    session.setSelectedTechnique(
        withNextModel(session.selectedTechnique(), step, session.view.shot.renderer));
}

void stepDebugView(UiState& ui, int step) {
    DebugView& view = ui.session.view.shot.settings.view;
    const std::span<const Choice> views = debugViews();
    const auto current = static_cast<std::size_t>(&choiceFor(views, view) - views.data());
    view = static_cast<DebugView>(views[stepped(current, step, views.size())].value);
}

void switchRenderer(UiState& ui) {
    RendererKind& kind = ui.session.view.shot.renderer;
    const std::span<const RendererRow> rows = rendererTable();
    const RendererKind other = rows[(&rendererRow(kind) - rows.data() + 1) % rows.size()].kind;
    if (const std::optional<std::string> reason = ui.session.whyRendererRefused(other)) {
        throw InputError(*reason);
    }
    ui.session.comparison.device(other);  // Made here, where a failure changes nothing.
    kind = other;
}

void frameSelection(UiState& ui) {
    View& view = ui.session.view;
    view.shot.camera = framingNode(ui.session.document.scene(), view.selectedNode, view.shot.seconds,
                                   view.shot.camera, view.shot.settings.size);
}

void playOrPause(UiState& ui) {
    if (!isAnimated(ui.session.document.scene())) {
        throw InputError("Nothing in this scene moves. Give a node a spin or an orbit in the Scene tab.");
    }
    ui.session.view.playing = !ui.session.view.playing;
}

void toggleFixedSize(UiState& ui) {
    View& view = ui.session.view;
    view.fixedSize = view.fixedSize ? std::nullopt : std::optional(view.shot.settings.size);
}

void askToOpen(UiState& ui) {
    ui.path.clear();
    ui.opensTechnique = false;
    ui.openDialog(Dialog::Open);
}

void askToRevert(UiState& ui) {
    ui.afterAsking("Reloading would lose them.", [&ui] { ui.session.document.revert(); });
}

void askToQuit(UiState& ui) {
    ui.afterAsking("Quitting would lose them.", [&ui] { ui.quits = true; });
}

}  // namespace

std::span<const Action> allActions() {
    using enum ActionGroup;
    static const std::vector<Action> actions = {
        {File, "Ctrl+O", "Open a scene, model, shader or environment...", askToOpen},
        {File, "Ctrl+S", "Save the scene", [](UiState& ui) { ui.save(); }},
        {File, "Ctrl+Shift+S", "Save the scene as...", [](UiState& ui) { ui.saveAs(); }},
        {File, "Ctrl+R", "Reload the scene", askToRevert},
        {File, "Ctrl+Z", "Undo a scene edit", [](UiState& ui) { ui.session.document.undo(); }},
        {File, "Ctrl+Shift+Z", "Redo", [](UiState& ui) { ui.session.document.redo(); }},
        {File, "P", "Save a screenshot", [](UiState& ui) { ui.saveScreenshot(); }},
        {File, "Ctrl+C", "Copy as a command line", [](UiState& ui) { ui.copyCommandLine(); }},
        {File, "Ctrl+Q", "Quit", askToQuit},

        {Compare, "S", "One technique", [](UiState& ui) { ui.session.setMode(Mode::Single); }},
        {Compare, "W", "Wipe", [](UiState& ui) { ui.session.setMode(Mode::Wipe); }},
        {Compare, "G", "Grid", [](UiState& ui) { ui.session.setMode(Mode::Grid); }},
        {Compare, "D", "Amplified difference", [](UiState& ui) { ui.session.setMode(Mode::Difference); }},
        {Compare, "E", "FLIP error map", [](UiState& ui) { ui.session.setMode(Mode::Flip); }},
        {Compare, "Right", "Next technique", [](UiState& ui) { stepTechnique(ui, 1); }},
        {Compare, "Left", "Previous technique", [](UiState& ui) { stepTechnique(ui, -1); }},
        {Compare, "M", "Next model", [](UiState& ui) { stepModel(ui, 1); }},
        {Compare, "Shift+M", "Previous model", [](UiState& ui) { stepModel(ui, -1); }},
        {Compare, "N", "Add a technique",
         [](UiState& ui) { ui.session.compareWith(Technique(ui.session.selectedTechnique())); }},
        {Compare, "B", "Benchmark", [](UiState& ui) { ui.startBenchmark(); }},
        {Compare, "T", "Tune", [](UiState& ui) { ui.startTune(); }},

        {Compare, "O", "Profile the source", [](UiState& ui) { ui.startProfile(); }},
        {View, "I", "Inspect the source",
         [](UiState& ui) { ui.tab = ui.tab == PanelTab::Source ? PanelTab::Measure : PanelTab::Source; }},
        {View, "F", "Frame the selection", frameSelection},
        {View, "Home", "The scene's own camera",
         [](UiState& ui) { ui.session.view.shot.camera = ui.session.document.scene().camera; }},
        {View, "Space", "Play or pause", playOrPause},
        {View, "V", "Next debug view", [](UiState& ui) { stepDebugView(ui, 1); }},
        {View, "Shift+V", "Previous debug view", [](UiState& ui) { stepDebugView(ui, -1); }},
        {View, "R", "Switch renderer", switchRenderer},
        {View, "K", "Keep the picture's size", toggleFixedSize},
        {View, "Z", "Magnifier", [](UiState& ui) { ui.showsMagnifier = !ui.showsMagnifier; }},
        {View, "L", "Light handles", [](UiState& ui) { ui.showsLights = !ui.showsLights; }},
        {View, "H", "Hide the panels", [](UiState& ui) { ui.showsPanels = !ui.showsPanels; }},
        {View, "F1", "Help", [](UiState& ui) { ui.openDialog(Dialog::Help); }},
    };
    return actions;
}

const char* nameOf(ActionGroup group) {
    return std::array{"File", "Compare", "View"}[static_cast<std::size_t>(group)];
}

void runChord(UiState& ui, std::string_view chord) {
    if (chord.size() == 1 && chord[0] >= '1' && chord[0] <= '9') {
        ui.session.techniques.select(static_cast<std::size_t>(chord[0] - '1'));
    }
    for (const Action& action : allActions()) {
        if (action.chord == (chord == "?" ? "F1" : chord)) {
            ui.attempt([&] { action.run(ui); });
        }
    }
}

}  // namespace shadelab::viewer
