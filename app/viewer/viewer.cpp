#include "app/viewer/viewer.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/ui/actions.hpp"
#include "app/viewer/ui/canvas.hpp"
#include "app/viewer/ui/dialogs.hpp"
#include "app/viewer/ui/measure_panel.hpp"
#include "app/viewer/ui/panels.hpp"
#include "app/viewer/ui/widgets.hpp"
#include "core/path.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "report/escape.hpp"
#include "technique/user_model.hpp"

namespace shadelab::viewer {
namespace {

constexpr double kPollMs = 80;
constexpr double kNoticeMs = 7000;
// ImGui sizes a new window or list from its content in the frames before.
constexpr int kFramesToSettle = 3;
// It fades the window behind a dialog.
constexpr double kFadeMs = 250;

class Application {
public:
    Application(Opening opening, const WindowOptions& options)
        : options_(options),
          window_(options.size),
          session_(std::move(opening),
                   [&options](RendererKind kind) {
                       return kind == RendererKind::Gl ? createGlRenderer(Window::glLoader())
                                                       : options.createCpuRenderer();
                   }),
          host_(window_),
          ui_(session_) {
        // This loads OpenGL's functions, which the window needs whichever renderer draws.
        session_.comparison.device(RendererKind::Gl);
    }

    void run() {
        while (!ui_.quits) {
            if (window_.wait(secondsToWait())) {
                framesOwed_ = kFramesToSettle;
            }
            if (window_.minimised()) {
                continue;
            }
            pollFiles();
            if (needsFrame()) {
                paintFrame();
            } else if (session_.comparison.refine(steadyMilliseconds())) {
                framesOwed_ = 1;
            }
            if (ui_.trial) {
                runTrial();
            }
        }
    }

private:
    [[nodiscard]] bool needsFrame() const {
        const bool animates = ui_.dialog == Dialog::None ? session_.runsContinuously()
                                                         : steadyMilliseconds() < dialogOpenedAtMs_ + kFadeMs;
        return framesOwed_ > 0 || animates;
    }

    [[nodiscard]] double secondsToWait() const {
        if (window_.minimised()) {
            return 0.25;
        }
        if (needsFrame()) {
            return 0;
        }
        return session_.comparison.settled() ? kPollMs / 1000 : 0.002;
    }

    void pollFiles() {
        const double nowMs = steadyMilliseconds();
        if (nowMs - polledAtMs_ < 0.9 * kPollMs) {
            return;
        }
        polledAtMs_ = nowMs;
        const bool noticeEnds = !ui_.notice.text.empty() && nowMs > ui_.notice.atMs + kNoticeMs;
        if (noticeEnds) {
            ui_.notice = {};
        }
        if (session_.pollFiles(nowMs) || noticeEnds) {
            framesOwed_ = kFramesToSettle;
        }
    }

    void paintFrame() {
        framesOwed_ = std::max(framesOwed_ - 1, 0);
        const std::vector<InputEvent> input = window_.takeInput(ImGui::GetIO().WantTextInput);
        host_.beginFrame(input, static_cast<float>(options_.scale.value_or(window_.contentScale())));
        if (ui_.dialog == Dialog::None) {
            dialogOpenedAtMs_ = steadyMilliseconds();
        }
        handleInput(input);
        // Before the canvas, so that what a dialog changes is drawn in the same frame.
        dialogs_.show(ui_);
        showRegions();
        if (!ImGui::IsAnyItemActive()) {
            session_.document.endGesture();
        }
        host_.endFrame();
        window_.present();
        window_.setTitle(title());
        echoNewProblems();
    }

    void handleInput(const std::vector<InputEvent>& input) {
        const bool measuring = ui_.dialog == Dialog::Progress;
        for (const InputEvent& event : input) {
            const std::string chord = chordOf(event);
            const bool closesHelp = ui_.dialog == Dialog::Help && (chord == "F1" || chord == "?");
            if (chord == "Esc" && measuring) {
                ui_.cancelled = true;
            } else if (chord == "Esc" || closesHelp) {
                ui_.openDialog(Dialog::None);
                ui_.notice = {};
            } else if (ui_.dialog == Dialog::None && !ImGui::GetIO().WantTextInput) {
                runChord(ui_, chord);
            }
        }
        if (window_.takeCloseRequest()) {
            ui_.cancelled = true;
            closeRequested_ = true;
        }
        if (measuring) {
            return;
        }
        if (std::exchange(closeRequested_, false)) {
            runChord(ui_, "Ctrl+Q");
        }
        std::vector<std::string> dropped = window_.takeDroppedFiles();
        // Shaders first, since a scene may stop to ask about unsaved edits.
        std::stable_partition(dropped.begin(), dropped.end(), [](const std::string& file) {
            return isEffectFile(pathFromUtf8(file)) || isBrdfFile(pathFromUtf8(file));
        });
        for (const std::string& file : dropped) {
            ui_.attempt([&] { ui_.open(file); });
        }
    }

    void showRegions() {
        constexpr ImGuiWindowFlags kStill = ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse;
        const ImVec2 screen = ImGui::GetIO().DisplaySize;
        const auto extent = [&](float wanted, float most) {
            return ui_.showsPanels ? std::round(std::min(wanted, most)) : 0;
        };
        const float padding = std::round(em(0.45F));
        const float bar = extent(ImGui::GetFrameHeight() + 2 * padding, screen.y / 4);
        const float left = extent(std::max(em(20), 0.19F * screen.x), 0.3F * screen.x);
        const float right = ui_.showsCode() ? extent(em(50), 0.42F * screen.x)
                                            : extent(std::max(em(19), 0.18F * screen.x), 0.28F * screen.x);
        const float height = screen.y - 2 * bar;
        if (ui_.showsPanels) {
            const auto showBar = [&](const char* id, float top, void (*show)(UiState&)) {
                beginRegion(id, {0, top}, {screen.x, bar}, kStill);
                ImGui::SetCursorPosY(padding);
                show(ui_);
                ImGui::End();
            };
            showBar("toolbar", 0, showToolbar);
            showBar("status", bar + height, showStatusBar);
            beginRegion("techniques", {0, bar}, {left, height});
            showTechniqueList(ui_);
            showTechniqueControls(ui_);
            ImGui::End();
            beginRegion("tabs", {screen.x - right, bar}, {right, height});
            showTabs();
            ImGui::End();
            for (const float y : {bar - 1, bar + height}) {
                ImGui::GetBackgroundDrawList()->AddRectFilled({0, y}, {screen.x, y + 1}, kRaisedColor);
            }
        }
        beginRegion("canvas", {left, bar}, {screen.x - left - right, height}, kStill);
        canvas_.show(ui_, ui_.dialog == Dialog::Progress);
        ImGui::End();
    }

    void showTabs() {
        const float gap = em(0.15F);
        const float spare =
            (ImGui::GetContentRegionAvail().x - 3 * gap - textWidth("MeasureTuneSceneSource")) / 4;
        for (const auto& [tab, label] : {std::pair(PanelTab::Measure, "Measure"),
                                         {PanelTab::Tune, "Tune"},
                                         {PanelTab::Scene, "Scene"},
                                         {PanelTab::Source, "Source"}}) {
            if (tab != PanelTab::Measure) {
                ImGui::SameLine(0, gap);
            }
            ui_.tab = toggleButton(label, ui_.tab == tab, textWidth(label) + spare) ? tab : ui_.tab;
        }
        if (ui_.tab == PanelTab::Scene) {
            showScenePanel(ui_);
        } else if (ui_.tab == PanelTab::Tune) {
            showTunePanel(ui_);
        } else if (ui_.tab == PanelTab::Source) {
            showSourcePanel(ui_);
        } else {
            measurePanel_.show(ui_);
        }
    }

    // It runs here rather than on a thread: the window is painted only between timed frames, so it cannot
    // compete with them for the device.
    void runTrial() {
        const auto trial = std::exchange(ui_.trial, nullptr);
        ui_.openDialog(Dialog::Progress);
        ui_.cancelled = false;
        double paintAtMs = 0;
        const Progress progress = [&](double share, std::string_view activity) {
            ui_.progress = static_cast<float>(share);
            ui_.activity = activity;
            if (steadyMilliseconds() > paintAtMs) {
                const Stopwatch painting;
                for (int frame = 0; (window_.wait(0) || frame == 0) && frame < 4 && !window_.minimised();
                     ++frame) {
                    paintFrame();
                }
                glFinish();
                // On a software device painting would otherwise eat much of the budget.
                paintAtMs = steadyMilliseconds() + std::clamp(10 * painting.milliseconds(), 100.0, 600.0);
            }
            return !ui_.cancelled;
        };
        try {
            ui_.report = trial(progress);
            ui_.openDialog(ui_.report.title.empty() ? Dialog::None : Dialog::Report);
        } catch (const Cancelled&) {
            ui_.openDialog(Dialog::None);
            ui_.tell("Cancelled.");
        } catch (const std::exception& error) {
            ui_.openDialog(Dialog::None);
            ui_.tell(error.what(), true);
        }
        framesOwed_ = 2 * kFramesToSettle;
    }

    [[nodiscard]] std::string title() {
        const Document& document = session_.document;
        return escapeTerminal(document.name() + (document.hasUnsavedEdits() ? "*" : "") + " - " +
                              shortName(session_.selectedTechnique()) +
                              (session_.problems().empty() ? "" : " (error)") + " - shadelab");
    }

    // An editor's terminal can then jump to the line.
    void echoNewProblems() {
        const std::vector<std::string> old = std::exchange(problems_, session_.problems());
        for (const std::string& problem : problems_) {
            if (std::find(old.begin(), old.end(), problem) == old.end()) {
                std::fprintf(stderr, "%s\n", printable(problem).c_str());
            }
        }
    }

    WindowOptions options_;
    Window window_;  ///< Its context outlives all below.
    Session session_;
    ImGuiHost host_;
    UiState ui_;
    Canvas canvas_;
    MeasurePanel measurePanel_;
    Dialogs dialogs_;
    int framesOwed_ = kFramesToSettle;
    double polledAtMs_ = 0;
    double dialogOpenedAtMs_ = 0;
    bool closeRequested_ = false;
    std::vector<std::string> problems_;
};

}  // namespace

void runViewer(Opening opening, const WindowOptions& options) {
    Application(std::move(opening), options).run();
}

}  // namespace shadelab::viewer
