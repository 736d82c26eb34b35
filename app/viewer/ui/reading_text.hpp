#pragma once

#include <imgui.h>

#include <string>
#include <vector>

#include "app/viewer/state/session.hpp"

namespace shadelab::viewer {

/// A technique's time, speed and error in a few words, as the list and the canvas show them.
class ReadingText {
public:
    ReadingText(Session& session, std::size_t technique);

    [[nodiscard]] float width() const;
    void paint(ImVec2 place, float maxWidth) const;

private:
    struct Piece {
        std::string text;
        ImU32 color;
    };

    std::vector<Piece> pieces_;
};

}  // namespace shadelab::viewer
