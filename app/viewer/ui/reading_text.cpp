#include "app/viewer/ui/reading_text.hpp"

#include <fmt/core.h>

#include "app/viewer/ui/widgets.hpp"
#include "report/bench_report.hpp"

namespace shadelab::viewer {
namespace {

constexpr float kPieceGap = 0.8F;

}  // namespace

ReadingText::ReadingText(Session& session, std::size_t technique) {
    if (!session.comparison.pane(technique).error().empty() ||
        !session.techniques[technique].reloader.error().empty()) {
        pieces_.push_back({"has an error", kErrorColor});
        return;
    }
    const Reading reading = session.comparison.reading(technique);
    pieces_.push_back(reading.milliseconds ? Piece{formatMeasure(*reading.milliseconds) + " ms", kTextColor}
                                           : Piece{"timing...", kDimColor});
    // A debug view does other work than the technique, so comparing would mislead.
    if (session.view.shot.settings.view != DebugView::Shaded) {
        pieces_.push_back({"for this debug view", kDimColor});
        return;
    }
    if (const std::optional<EstimatedTime>& estimate = reading.estimate;
        estimate && estimate->error.empty()) {
        pieces_.push_back({fmt::format("{} ms estimated", formatMeasure(estimate->milliseconds)), kDimColor});
    }
    if (technique == 0 && session.techniques.size() > 1) {
        pieces_.push_back({"reference", kDimColor});
    }
    if (const std::optional<double> speedup = reading.speedup) {
        const ImU32 color = reading.verdict == Verdict::Faster   ? kGoodColor
                            : reading.verdict == Verdict::Slower ? kWarningColor
                                                                 : kTextColor;
        pieces_.push_back({fmt::format("{:.2f}× speed", *speedup), color});
    }
    if (reading.error) {
        pieces_.push_back({reading.error->maxError == 0
                               ? "identical"
                               : fmt::format("FLIP {:.3f}, patch {:.3f}", reading.error->flipCovered,
                                             reading.error->flipPatch),
                           reading.errorIsCurrent ? kTextColor : kFaintColor});
    }
}

float ReadingText::width() const {
    float total = -em(kPieceGap);
    for (const Piece& piece : pieces_) {
        total += textWidth(piece.text) + em(kPieceGap);
    }
    return total;
}

void ReadingText::paint(ImVec2 place, float maxWidth) const {
    const float right = place.x + maxWidth + 1;
    for (const Piece& piece : pieces_) {
        if (place.x + textWidth(piece.text) <= right) {
            place.x += paintText(place, piece.text, piece.color) + em(kPieceGap);
        }
    }
}

}  // namespace shadelab::viewer
