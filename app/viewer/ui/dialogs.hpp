#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "app/viewer/ui/ui_state.hpp"

namespace shadelab::viewer {

/// Shows UiState::dialog, over everything else.
class Dialogs {
public:
    void show(UiState& ui);

private:
    void showFileDialog(UiState& ui, bool appearing);
    /// Returns whether a file was double-clicked.
    bool showFolder(UiState& ui);

    Dialog shown_ = Dialog::None;
    std::optional<std::filesystem::path> listedFolder_;
    std::vector<std::string> listing_;  ///< Folders first, each ending in a slash.
};

}  // namespace shadelab::viewer
