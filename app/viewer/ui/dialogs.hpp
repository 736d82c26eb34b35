#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "app/viewer/ui/desk.hpp"

namespace shadelab::viewer {

/// Shows Desk::dialog, over everything else.
class Dialogs {
public:
    void show(Desk& desk);

private:
    void showFileDialog(Desk& desk, bool appearing);
    /// Returns whether a file was double-clicked.
    bool showFolder(Desk& desk);

    Dialog shown_ = Dialog::None;
    std::optional<std::filesystem::path> listedFolder_;
    std::vector<std::string> listing_;  ///< Folders first, each ending in a slash.
};

}  // namespace shadelab::viewer
