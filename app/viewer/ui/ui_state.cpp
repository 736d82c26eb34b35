#include "app/viewer/ui/ui_state.hpp"

#include <fmt/core.h>
#include <imgui.h>

#include <cstdio>
#include <utility>

#include "app/viewer/ui/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "io/images/image_file.hpp"
#include "io/images/panorama_file.hpp"

namespace shadelab::viewer {

void UiState::tell(std::string text, bool isError) {
    notice = {std::move(text), isError, steadyMilliseconds()};
}

bool UiState::attempt(const Step& step) {
    try {
        step();
        return true;
    } catch (const std::exception& error) {
        if (dialog == Dialog::None) {
            tell(error.what(), true);
        } else {
            dialogError = error.what();
        }
        return false;
    }
}

void UiState::openDialog(Dialog which) {
    dialog = which;
    dialogError.clear();
    if (which == Dialog::None) {
        afterDialog = nullptr;
    }
}

void UiState::afterAsking(const std::string& consequence, Step step) {
    if (!session.document.hasUnsavedEdits()) {
        step();
        return;
    }
    openDialog(Dialog::UnsavedEdits);
    question = consequence;
    mayDiscard = true;
    afterDialog = std::move(step);
}

void UiState::finishDialog() {
    const Step waiting = std::exchange(afterDialog, nullptr);
    openDialog(Dialog::None);
    if (waiting) {
        attempt(waiting);
    }
}

void UiState::open(const std::string& source) {
    if (isPanoramaFile(pathFromUtf8(source))) {
        session.setEnvironment(source);
        openDialog(Dialog::None);
        return;
    }
    if ((dialog == Dialog::Open && opensTechnique) || session.takesAsTechnique(source)) {
        session.openShader(source);
        openDialog(Dialog::None);
        return;
    }
    afterAsking("Opening another scene would lose them.", [this, source] {
        session.openScene(source);
        openDialog(Dialog::None);
    });
}

void UiState::save() {
    if (session.document.ownsSource()) {
        saveTo(session.document.source());
    } else {
        saveAs();
    }
}

void UiState::saveAs() {
    path = toUtf8(pathFromUtf8(session.document.source()).replace_extension(".json"));
    openDialog(Dialog::SaveAs);
}

void UiState::saveTo(const std::string& file) {
    session.saveScene(pathFromUtf8(file));
    tell("Saved " + session.document.source());
    finishDialog();
}

void UiState::saveScreenshot() {
    std::string file;
    std::error_code unknown;
    for (int number = 1; file.empty() || std::filesystem::exists(file, unknown); ++number) {
        file = fmt::format("shadelab-{:03}.png", number);
    }
    writePng(file, session.screenshot());
    tell("Saved " + toUtf8(std::filesystem::absolute(file, unknown)));
}

void UiState::copyCommandLine() {
    if (isUnsaved(session.selectedTechnique())) {
        throw InputError("A command line can only draw a winner that is exported.");
    }
    if (session.document.hasUnsavedEdits()) {
        afterAsking("A command line can only draw a scene that is saved.", [this] { copyCommandLine(); });
        mayDiscard = false;
        return;
    }
    const std::string command =
        commandLineFor(session.document.source(), session.selectedTechnique(), session.view.shot,
                       nativeShell(), session.document.overrides());
    ImGui::SetClipboardText(command.c_str());
    // On X11 the clipboard goes with the window, so the terminal gets a copy.
    std::puts(printable(command).c_str());
    std::fflush(stdout);
    tell("Copied: " + command);
}

void UiState::startBenchmark() {
    trial = [this](const Progress& onStep) { return benchmarkView(session, benchmarkSeconds, onStep); };
}

void UiState::startProfile() {
    tab = PanelTab::Source;
    trial = [this](const Progress& onStep) { return profileView(session, profileSeconds, onStep); };
}

void UiState::startTune() {
    trial = [this](const Progress& onStep) {
        TrialReport found = tuneView(session, tuning, onStep);
        if (found.hasWinner) {
            tab = PanelTab::Tune;
            exportFolder = freeExportFolder();
        }
        return found;
    };
}

}  // namespace shadelab::viewer
