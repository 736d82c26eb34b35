#include "app/viewer/ui/actions.hpp"

#include <array>

#include "app/viewer/state/technique_edits.hpp"
#include "core/error.hpp"

namespace shadelab::viewer {
namespace {

std::size_t stepped(std::size_t index, int step, std::size_t count) {
    return (index + count + static_cast<std::size_t>(step)) % count;
}

void stepTechnique(Desk& desk, int step) {
    Lineup& lineup = desk.session.lineup;
    lineup.select(stepped(lineup.selected(), step, lineup.size()));
}

void stepModel(Desk& desk, int step) {
    Session& session = desk.session;
    session.setSelectedTechnique(
        withNextModel(session.selectedTechnique(), step, session.view.shot.renderer));
}

void stepDebugView(Desk& desk, int step) {
    DebugView& view = desk.session.view.shot.settings.view;
    view = static_cast<DebugView>(stepped(static_cast<std::size_t>(view), step, debugViews().size()));
}

void switchRenderer(Desk& desk) {
    RendererKind& kind = desk.session.view.shot.renderer;
    const RendererKind other = kind == RendererKind::Gl ? RendererKind::Cpu : RendererKind::Gl;
    if (const std::optional<std::string> reason = desk.session.whyRendererRefused(other)) {
        throw InputError(*reason);
    }
    desk.session.stage.device(other);  // Made here, where a failure changes nothing.
    kind = other;
}

void frameSelection(Desk& desk) {
    View& view = desk.session.view;
    view.shot.camera = framingNode(desk.session.document.scene(), view.selectedNode, view.shot.seconds,
                                   view.shot.camera, view.shot.settings.size);
}

void playOrPause(Desk& desk) {
    if (!isAnimated(desk.session.document.scene())) {
        throw InputError("Nothing in this scene moves. Give a node a spin or an orbit in the Scene tab.");
    }
    desk.session.view.playing = !desk.session.view.playing;
}

void askToOpen(Desk& desk) {
    desk.path.clear();
    desk.openDialog(Dialog::Open);
}

void askToRevert(Desk& desk) {
    desk.afterAsking("Reloading would lose them.", [&desk] { desk.session.document.revert(); });
}

void askToQuit(Desk& desk) {
    desk.afterAsking("Quitting would lose them.", [&desk] { desk.quits = true; });
}

}  // namespace

std::span<const Action> allActions() {
    using enum ActionGroup;
    static const std::vector<Action> actions = {
        {File, "Ctrl+O", "Open a scene, model or shader...", askToOpen},
        {File, "Ctrl+S", "Save the scene", [](Desk& desk) { desk.save(); }},
        {File, "Ctrl+Shift+S", "Save the scene as...", [](Desk& desk) { desk.saveAs(); }},
        {File, "Ctrl+R", "Reload the scene", askToRevert},
        {File, "Ctrl+Z", "Undo a scene edit", [](Desk& desk) { desk.session.document.undo(); }},
        {File, "Ctrl+Shift+Z", "Redo", [](Desk& desk) { desk.session.document.redo(); }},
        {File, "P", "Save a screenshot", [](Desk& desk) { desk.saveScreenshot(); }},
        {File, "Ctrl+C", "Copy as a command line", [](Desk& desk) { desk.copyCommandLine(); }},
        {File, "Ctrl+Q", "Quit", askToQuit},

        {Compare, "S", "One technique", [](Desk& desk) { desk.session.setMode(Mode::Single); }},
        {Compare, "W", "Wipe", [](Desk& desk) { desk.session.setMode(Mode::Wipe); }},
        {Compare, "G", "Grid", [](Desk& desk) { desk.session.setMode(Mode::Grid); }},
        {Compare, "D", "Amplified difference", [](Desk& desk) { desk.session.setMode(Mode::Difference); }},
        {Compare, "E", "FLIP error map", [](Desk& desk) { desk.session.setMode(Mode::Flip); }},
        {Compare, "Right", "Next technique", [](Desk& desk) { stepTechnique(desk, 1); }},
        {Compare, "Left", "Previous technique", [](Desk& desk) { stepTechnique(desk, -1); }},
        {Compare, "M", "Next model", [](Desk& desk) { stepModel(desk, 1); }},
        {Compare, "Shift+M", "Previous model", [](Desk& desk) { stepModel(desk, -1); }},
        {Compare, "N", "Add a technique",
         [](Desk& desk) { desk.session.compareWith(Technique(desk.session.selectedTechnique())); }},
        {Compare, "B", "Benchmark", [](Desk& desk) { desk.startBenchmark(); }},
        {Compare, "T", "Tune", [](Desk& desk) { desk.startTune(); }},

        {View, "F", "Frame the selection", frameSelection},
        {View, "Home", "The scene's own camera",
         [](Desk& desk) { desk.session.view.shot.camera = desk.session.document.scene().camera; }},
        {View, "Space", "Play or pause", playOrPause},
        {View, "V", "Next debug view", [](Desk& desk) { stepDebugView(desk, 1); }},
        {View, "Shift+V", "Previous debug view", [](Desk& desk) { stepDebugView(desk, -1); }},
        {View, "R", "Switch renderer", switchRenderer},
        {View, "Z", "Magnifier", [](Desk& desk) { desk.showsMagnifier = !desk.showsMagnifier; }},
        {View, "L", "Light handles", [](Desk& desk) { desk.showsLights = !desk.showsLights; }},
        {View, "H", "Hide the panels", [](Desk& desk) { desk.showsPanels = !desk.showsPanels; }},
        {View, "F1", "Help", [](Desk& desk) { desk.openDialog(Dialog::Help); }},
    };
    return actions;
}

const char* nameOf(ActionGroup group) {
    return std::array{"File", "Compare", "View"}[static_cast<std::size_t>(group)];
}

void runChord(Desk& desk, std::string_view chord) {
    if (chord.size() == 1 && chord[0] >= '1' && chord[0] <= '9') {
        desk.session.lineup.select(static_cast<std::size_t>(chord[0] - '1'));
    }
    for (const Action& action : allActions()) {
        if (action.chord == (chord == "?" ? "F1" : chord)) {
            desk.attempt([&] { action.run(desk); });
        }
    }
}

}  // namespace shadelab::viewer
