#include "app/viewer/ui/panels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/ui/reading_text.hpp"
#include "app/viewer/ui/widgets.hpp"

namespace shadelab::viewer {
namespace {

ImU32 packed(Rgba8 color) {
    return IM_COL32(color.r, color.g, color.b, 255);
}

void paintLabel(Session& session, std::size_t technique, ImVec2 min, ImVec2 max, bool atRight) {
    std::string name = shortName(session.techniques[technique].technique);
    if (showsMap(session.view.mode)) {
        name += " against A";
    }
    const ReadingText reading(session, technique);
    const bool small = max.y - min.y < em(18);
    const float margin = em(small ? 0.25F : 0.7F);
    pushFont(Font::Bold);
    const float nameWidth = textWidth(name) + em(1.7F);
    ImGui::PopFont();
    const float width =
        std::min(std::max(nameWidth, small ? 0 : reading.width()), max.x - min.x - 2 * margin - em(1));
    if (width < em(1.2F)) {
        return;
    }
    const ImVec2 corner(std::round(atRight ? max.x - margin - width - em(1) : min.x + margin),
                        std::round(min.y + margin));
    ImGui::GetWindowDrawList()->AddRectFilled(
        corner, {corner.x + width + em(1), corner.y + em(small ? 2 : 3.2F)}, kOverlayColor, em(0.35F));
    const float left = corner.x + em(0.5F);
    paintBadge({left, corner.y + em(0.4F)}, technique);
    pushFont(Font::Bold);
    paintText({left + em(1.7F), corner.y + em(0.5F)}, name, kTextColor, width - em(1.7F) + 1);
    ImGui::PopFont();
    if (!small) {
        reading.paint({left, corner.y + em(1.85F)}, width);
    }
}

void showFlipKey() {
    constexpr int kSteps = 32;
    showText("FLIP   0 invisible", kDimColor);
    ImGui::SameLine();
    const ImVec2 start = ImGui::GetCursorScreenPos();
    const float step = std::round(em(0.3F));
    for (int i = 0; i < kSteps; ++i) {
        ImGui::GetWindowDrawList()->AddRectFilled({start.x + i * step, start.y},
                                                  {start.x + (i + 1) * step, start.y + em(1)},
                                                  packed(flipColor(static_cast<float>(i) / (kSteps - 1))));
    }
    ImGui::Dummy({kSteps * step, em(1)});
    ImGui::SameLine();
    showText("1 glaring", kDimColor);
}

void showConflict(UiState& ui, float width) {
    Document& document = ui.session.document;
    showParagraph("The scene changed on disk, and you have unsaved edits.", kWarningColor, width);
    if (ImGui::Button("Keep my edits")) {
        document.keepEdits();
    }
    ImGui::SameLine();
    if (ImGui::Button("Reload and lose them")) {
        ui.attempt([&] { document.revert(); });
    }
}

void showProblems(const std::vector<std::string>& problems, float width) {
    constexpr std::size_t kMostBytes = 700;
    pushFont(Font::Mono);
    for (const std::string& problem : problems) {
        showParagraph(problem.substr(0, kMostBytes), kErrorColor, width);
    }
    ImGui::PopFont();
    showParagraph("The last good picture stays until this is mended.", kDimColor, width);
}

void paintPixelsAround(const Image& image, glm::ivec2 centre) {
    constexpr int kReach = 6;
    const float cell = std::round(em(0.7F));
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const auto cornerOf = [&](int x, int y) {
        return ImVec2(corner.x + (x + kReach) * cell, corner.y + (y + kReach) * cell);
    };
    ImDrawList* paint = ImGui::GetWindowDrawList();
    for (int y = -kReach; y <= kReach; ++y) {
        for (int x = -kReach; x <= kReach; ++x) {
            const bool inside = Rect{0, 0, image.size}.contains(centre.x + x, centre.y + y);
            paint->AddRectFilled(cornerOf(x, y), cornerOf(x + 1, y + 1),
                                 inside ? packed(image.at(centre.x + x, centre.y + y)) : kPanelColor);
        }
    }
    const Rgba8 middle = image.at(centre.x, centre.y);
    paint->AddRect(cornerOf(0, 0), cornerOf(1, 1), middle.g > 140 ? IM_COL32_BLACK : IM_COL32_WHITE);
    ImGui::Dummy({(2 * kReach + 1) * cell, (2 * kReach + 1) * cell});
}

}  // namespace

void paintLabels(Session& session, const std::vector<Tile>& tiles, const CanvasPlace& place) {
    for (const Tile& tile : tiles) {
        paintLabel(session, tile.technique, place.minOf(tile.shown), place.maxOf(tile.shown),
                   session.view.mode == Mode::Wipe && tile.technique > 0);
    }
}

void showCanvasNotes(UiState& ui, const CanvasPlace& place) {
    Session& session = ui.session;
    View& view = session.view;
    const std::vector<std::string> problems = session.problems();
    const bool tells = !ui.notice.text.empty() && (ui.notice.isError || !ui.showsPanels);
    const DebugView debugView = view.shot.settings.view;
    if (problems.empty() && !tells && !session.document.conflicted() && !showsMap(view.mode) &&
        debugView == DebugView::Shaded) {
        return;
    }
    const ImVec2 foot = place.inWindow({place.size.width / 2, place.size.height});
    const float width = std::max(place.size.width / place.pixelRatio - em(3.2F), em(8));
    ImGui::SetNextWindowPos({foot.x, foot.y - em(0.7F)}, ImGuiCond_Always, {0.5F, 1});
    ImGui::PushStyleColor(ImGuiCol_WindowBg, kOverlayColor);
    ImGui::Begin("notes", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_AlwaysAutoResize |
                     ImGuiWindowFlags_NoFocusOnAppearing);
    ImGui::PopStyleColor();
    if (tells) {
        showParagraph(ui.notice.text, ui.notice.isError ? kErrorColor : kGoodColor, width);
    }
    if (!problems.empty()) {
        showProblems(problems, width);
    }
    if (session.document.conflicted()) {
        showConflict(ui, width);
    }
    if (debugView != DebugView::Shaded) {
        showParagraph(choiceFor(debugViews(), debugView).help, kTextColor, width);
    }
    if (view.mode == Mode::Flip) {
        showFlipKey();
    } else if (view.mode == Mode::Difference) {
        ImGui::SetNextItemWidth(em(14));
        ImGui::SliderInt("##gain", &view.gain, 1, 255, "difference × %d",
                         ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
    }
    ImGui::End();
}

void showMagnifier(Session& session, const Tile& tile, glm::ivec2 at) {
    std::vector<std::size_t> sides = {0};
    if (session.techniques.size() > 1) {
        sides.push_back(tile.technique > 0 ? tile.technique : session.techniques.compared());
    }
    ImGui::BeginTooltip();
    pushFont(Font::Mono);
    std::vector<Rgba8> values;
    for (const std::size_t side : sides) {
        const std::shared_ptr<const Image> image = session.comparison.image(side);
        if (!image || !Rect{0, 0, image->size}.contains(at.x, at.y)) {
            continue;
        }
        if (!values.empty()) {
            ImGui::SameLine();
        }
        const Rgba8 value = values.emplace_back(image->at(at.x, at.y));
        ImGui::BeginGroup();
        paintPixelsAround(*image, at);
        showText(fmt::format("{}  {:3} {:3} {:3}", letterOf(side), value.r, value.g, value.b),
                 techniqueColor(side));
        ImGui::EndGroup();
    }
    std::string footer = fmt::format("at {}, {}", at.x, at.y);
    if (values.size() == 2) {
        footer += fmt::format("\n{} - A: {:+} {:+} {:+}", letterOf(sides[1]), values[1].r - values[0].r,
                              values[1].g - values[0].g, values[1].b - values[0].b);
    }
    showText(footer, kDimColor);
    ImGui::PopFont();
    ImGui::EndTooltip();
}

}  // namespace shadelab::viewer
