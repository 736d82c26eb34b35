#pragma once

#include <functional>
#include <string>

#include "app/viewer/state/trial.hpp"

namespace shadelab::viewer {

enum class Dialog { None, Help, Open, SaveAs, ConfirmReplace, UnsavedEdits, Progress, Report };

enum class PanelTab { Measure, Tune, Scene, Source };

/// The session, and what the panels share about their own state.
struct UiState {
    using Step = std::function<void()>;

    explicit UiState(Session& shown) : session(shown) {}

    Session& session;

    bool showsPanels = true;
    PanelTab tab = PanelTab::Measure;
    bool showsMagnifier = false;
    bool showsLights = true;
    bool quits = false;

    float benchmarkSeconds = 5;
    float profileSeconds = 15;
    TuneRequest tuning;
    std::string exportFolder;

    Dialog dialog = Dialog::None;
    std::string path;             ///< Of the file dialogs.
    bool opensTechnique = false;  ///< Whether Open is for a technique, whatever kind of shader is chosen.
    std::string dialogError;      ///< Why the dialog's last attempt failed.
    std::string question;         ///< Of UnsavedEdits.
    bool mayDiscard = false;      ///< Whether UnsavedEdits offers to go on without saving.
    Step afterDialog;             ///< What waits for the edits to be saved or given up.

    std::function<TrialReport(const Progress&)> trial;  ///< Set to have it run between frames.
    float progress = 0;
    std::string activity;
    bool cancelled = false;
    TrialReport report;

    struct Notice {
        std::string text;
        bool isError = false;
        double atMs = 0;
    };
    Notice notice;

    /// Shows a line in the status bar for a while.
    void tell(std::string text, bool isError = false);
    /// Runs the step, and reports its failure instead of throwing it. True if there was none.
    bool attempt(const Step& step);

    void openDialog(Dialog which);
    /// Runs a step that drops the scene, asking first if there are unsaved edits.
    void afterAsking(const std::string& consequence, Step step);
    /// A model, or a shader for meshes, joins the techniques; anything else replaces the scene.
    void open(const std::string& source);
    /// Saves in place if nothing can be lost by it, and otherwise asks where.
    void save();
    void saveAs();
    /// Throws InputError. Afterwards the step that waited for it runs.
    void saveTo(const std::string& file);
    void finishDialog();

    void saveScreenshot();
    void copyCommandLine();
    void startBenchmark();
    void startTune();
    void startProfile();
    [[nodiscard]] bool inspects() const { return showsPanels && tab == PanelTab::Source; }
    /// Whether the tab shows code, and so needs more room.
    [[nodiscard]] bool showsCode() const {
        return inspects() ||
               (tab == PanelTab::Tune && session.winner() != nullptr && !session.winner()->edits().empty());
    }
};

}  // namespace shadelab::viewer
