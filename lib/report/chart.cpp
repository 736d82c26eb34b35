#include "report/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/embedded.hpp"
#include "report/chart_scale.hpp"
#include "report/markup.hpp"

namespace shadelab {
namespace {

constexpr double kSvgMargin = 20;
constexpr double kSvgLetterWidth = 6.8;  // A little over the mean, at the 12 pixels of most text.
constexpr double kSvgLineHeight = 20;

struct SvgPoint {
    double x = 0;
    double y = 0;
};

struct SvgBox {
    double left = 0;
    double top = 0;
    double right = 0;
    double bottom = 0;

    [[nodiscard]] double width() const { return right - left; }
    [[nodiscard]] double height() const { return bottom - top; }
    [[nodiscard]] SvgPoint centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
    [[nodiscard]] bool overlaps(const SvgBox& other) const {
        return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
    }
};

std::string svgText(SvgPoint at, std::string_view classes, std::string_view text) {
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" class=\"{}\">{}</text>\n", at.x, at.y, classes,
                       escapeMarkup(text));
}

std::string svgPath(std::string_view classes, std::string_view commands) {
    return fmt::format("<path class=\"{}\" d=\"{}\"/>\n", classes, commands);
}

std::string svgLine(SvgPoint from, SvgPoint to, std::string_view classes) {
    return svgPath(classes, fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y));
}

std::string svgDot(SvgPoint at, std::string_view classes, std::string_view tooltip) {
    return fmt::format(
        "<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"5\" class=\"{}\"><title>{}</title></circle>\n", at.x, at.y,
        classes, escapeMarkup(tooltip));
}

std::string seriesClasses(const Series& series, Series::Style style) {
    constexpr int kHues = 8;
    const char* shape = style == Series::Style::Dots     ? "dot"
                        : style == Series::Style::Dashed ? "line dashed"
                                                         : "line";
    return fmt::format("{} c{}", shape, series.color <= 0 ? 0 : (series.color - 1) % kHues + 1);
}

std::string tickText(double value) {
    return fmt::format("{:g}", value + 0.0);
}

/// Draws one chart into its cell of the figure.
class ChartPainter {
public:
    ChartPainter(const Chart& chart, const SvgBox& cell) : chart_(chart), cell_(cell) {
        const double top = cell.top + (chart.title.empty() ? 12 : 34);
        area_ = {cell.left + (isPolar() ? 40 : 66), top, cell.right - (isPolar() ? 40 : 20),
                 cell.bottom - 50};
        std::vector<double> xs;
        std::vector<double> ys;
        for (const Series& series : chart.series) {
            for (const ChartPoint& point : series.points) {
                xs.insert(xs.end(), {point.x, point.xInterval ? point.xInterval->high : point.x});
                ys.push_back(point.y);
            }
        }
        x_ = fitScale(isPolar() ? ChartAxis{{}, ChartRange{-90, 90}} : chart.x, xs, 9);
        y_ = fitScale(chart.y, ys, isPolar() ? 4 : 6);
    }

    std::string paint() {
        svg_ = svgText({cell_.left + kSvgMargin, cell_.top + 18}, "heading", chart_.title);
        isPolar() ? paintPolarGrid() : paintCartesianGrid();
        svg_ += svgText({area_.centre().x, area_.bottom + 38}, "middle", chart_.x.title);
        for (const Series& series : chart_.series) {
            series.style == Series::Style::Dots ? paintDots(series) : paintLine(series);
        }
        // Later series lie on top, so theirs are the labels that matter most.
        std::for_each(chart_.series.rbegin(), chart_.series.rend(), [this](const Series& series) {
            for (const ChartPoint& point : series.points) {
                paintLabel(point);
            }
        });
        return svg_;
    }

private:
    [[nodiscard]] bool isPolar() const { return chart_.kind == Chart::Kind::Polar; }
    [[nodiscard]] double polarRadius() const { return std::min(area_.width() / 2, area_.height() - 16); }

    [[nodiscard]] SvgPoint polarPoint(double degrees, double radius) const {
        const double angle = degrees * std::numbers::pi / 180;
        return {area_.centre().x + radius * std::sin(angle), area_.bottom - radius * std::cos(angle)};
    }

    [[nodiscard]] SvgPoint place(double x, double y) const {
        const double height = std::clamp(y_.share(y), 0.0, 1.0);
        if (isPolar()) {
            return polarPoint(x, height * polarRadius());
        }
        return {area_.left + std::clamp(x_.share(x), 0.0, 1.0) * area_.width(),
                area_.bottom - height * area_.height()};
    }

    [[nodiscard]] bool shows(const ChartPoint& point) const {
        return std::isfinite(point.y) && std::abs(x_.share(point.x) - 0.5) < 0.501;
    }

    void paintCartesianGrid() {
        for (const double tick : x_.ticks) {
            const double x = place(tick, 0).x;
            svg_ += svgLine({x, area_.top}, {x, area_.bottom}, "grid");
            svg_ += svgText({x, area_.bottom + 18}, "middle faint", tickText(tick));
        }
        for (const double tick : y_.ticks) {
            const double y = place(0, tick).y;
            svg_ += svgLine({area_.left, y}, {area_.right, y}, tick == 0 ? "axis" : "grid");
            svg_ += svgText({area_.left - 8, y + 4}, "end faint", tickText(tick));
        }
        svg_ += fmt::format("<g transform=\"translate({:.1f} {:.1f}) rotate(-90)\">{}</g>\n", cell_.left + 16,
                            area_.centre().y, svgText({}, "middle", chart_.y.title));
    }

    void paintPolarGrid() {
        for (const double tick : y_.ticks) {
            const SvgPoint left = place(-90, tick);
            const SvgPoint right = place(90, tick);
            svg_ += svgPath("grid", fmt::format("M{0:.1f} {1:.1f}A{2:.1f} {2:.1f} 0 0 1 {3:.1f} {1:.1f}",
                                                left.x, left.y, (right.x - left.x) / 2, right.x));
            svg_ += svgText({right.x, right.y + 18}, "middle faint", tickText(tick));
        }
        for (int degrees = -90; degrees <= 90; degrees += 30) {
            const bool isGround = std::abs(degrees) == 90;
            svg_ += svgLine(polarPoint(0, 0), polarPoint(degrees, polarRadius()), isGround ? "axis" : "grid");
            const SvgPoint label = polarPoint(degrees, polarRadius() + 16);
            svg_ += svgText({label.x, label.y + 3}, "middle faint", fmt::format("{}°", degrees));
        }
    }

    void paintLine(const Series& series) {
        std::string commands;
        std::optional<SvgPoint> pen;
        for (const ChartPoint& point : series.points) {
            if (!shows(point)) {
                pen.reset();
                continue;
            }
            const SvgPoint at = place(point.x, point.y);
            if (!pen || std::hypot(at.x - pen->x, at.y - pen->y) >= 1) {
                commands += fmt::format("{}{:.1f} {:.1f}", pen ? 'L' : 'M', at.x, at.y);
                pen = at;
            }
        }
        svg_ += svgPath(seriesClasses(series, series.style), commands);
    }

    /// Their ends, in the figure's pixels.
    [[nodiscard]] std::optional<ChartRange> whiskersOf(const ChartPoint& point) const {
        if (!point.xInterval || !std::isfinite(point.xInterval->high - point.xInterval->low)) {
            return std::nullopt;
        }
        return ChartRange{place(point.xInterval->low, 0).x, place(point.xInterval->high, 0).x};
    }

    [[nodiscard]] SvgBox extentOf(const ChartPoint& point) const {
        const SvgPoint at = place(point.x, point.y);
        const ChartRange reach = whiskersOf(point).value_or(ChartRange{at.x, at.x});
        return {std::min(at.x - 6, reach.low), at.y - 5, std::max(at.x + 6, reach.high), at.y + 5};
    }

    void paintDots(const Series& series) {
        for (const ChartPoint& point : series.points) {
            if (!shows(point)) {
                continue;
            }
            const SvgPoint at = place(point.x, point.y);
            if (const std::optional<ChartRange> ends = whiskersOf(point)) {
                svg_ += svgPath(
                    "whisker " + seriesClasses(series, Series::Style::Line),
                    fmt::format("M{:.1f} {:.1f}v8m0 -4H{:.1f}m0 -4v8", ends->low, at.y - 4, ends->high));
            }
            svg_ += svgDot(at, seriesClasses(series, series.style), point.tooltip);
            taken_.push_back(extentOf(point));
        }
    }

    void paintLabel(const ChartPoint& point) {
        if (point.label.empty() || !shows(point)) {
            return;
        }
        const SvgPoint at = place(point.x, point.y);
        const double width = kSvgLetterWidth * point.label.size();
        for (const double rise : {0.0, 14.0, -14.0, 28.0, 42.0, 56.0, 70.0}) {
            const SvgBox beside = rise == 0 ? extentOf(point) : SvgBox{at.x, at.y, at.x, at.y};
            for (const bool toRight : {true, false}) {
                const double x = toRight ? beside.right + 4 : beside.left - 4;
                const double y = at.y - rise;
                const SvgBox box{toRight ? x : x - width, y - 7, toRight ? x + width : x, y + 7};
                if (isFree(box)) {
                    svg_ += rise > 14 ? svgLine({at.x, at.y - 6}, {x, y + 4}, "axis") : "";
                    svg_ += svgText({x, y + 4}, toRight ? "label" : "label end", point.label);
                    taken_.push_back(box);
                    return;
                }
            }
        }
    }

    [[nodiscard]] bool isFree(const SvgBox& box) const {
        return box.left >= area_.left && box.right <= cell_.right && box.top >= cell_.top &&
               box.bottom <= area_.bottom &&
               std::none_of(taken_.begin(), taken_.end(),
                            [&](const SvgBox& other) { return box.overlaps(other); });
    }

    const Chart& chart_;
    SvgBox cell_;
    SvgBox area_;
    ChartScale x_;
    ChartScale y_;
    std::vector<SvgBox> taken_;
    std::string svg_;
};

std::vector<const Series*> legendEntries(const Figure& figure) {
    std::vector<const Series*> entries;
    for (const Chart& chart : figure.charts) {
        for (const Series& series : chart.series) {
            const auto isSame = [&](const Series* entry) {
                return entry->name == series.name && entry->color == series.color;
            };
            if (!series.name.empty() && !series.points.empty() &&
                std::none_of(entries.begin(), entries.end(), isSame)) {
                entries.push_back(&series);
            }
        }
    }
    return entries;
}

/// Appends the legend from `top` down, and returns where it ends.
double paintLegend(const Figure& figure, double width, double top, std::string& svg) {
    constexpr double kSwatch = 28;
    SvgPoint at{kSvgMargin, top + kSvgLineHeight / 2};
    for (const Series* series : legendEntries(figure)) {
        const double entryWidth = kSwatch + kSvgLetterWidth * series->name.size();
        if (at.x > kSvgMargin && at.x + entryWidth > width - kSvgMargin) {
            at = {kSvgMargin, at.y + kSvgLineHeight};
        }
        const std::string classes = seriesClasses(*series, series->style);
        svg += series->style == Series::Style::Dots ? svgDot({at.x + 14, at.y}, classes, series->name)
                                                    : svgLine(at, {at.x + kSwatch - 6, at.y}, classes);
        svg += svgText({at.x + kSwatch, at.y + 4}, "label", series->name);
        at.x += entryWidth + kSvgMargin;
    }
    return at.y + kSvgLineHeight;
}

}  // namespace

std::string toSvg(const Figure& figure) {
    std::string body;
    double top = 8;
    if (!figure.title.empty()) {
        body += svgText({kSvgMargin, top + 22}, "title", figure.title);
        top += 30;
    }
    if (!figure.subtitle.empty()) {
        body += svgText({kSvgMargin, top + 12}, "faint", figure.subtitle);
        top += 26;
    }
    const auto count = static_cast<int>(figure.charts.size());
    const int columns = std::max(std::min(figure.columns, count), 1);
    const Size cell = figure.chartSize;
    double bottom = top;
    for (int i = 0; i < count; ++i) {
        const int row = i / columns;
        const double left = i % columns * cell.width;
        bottom = top + (row + 1) * cell.height;
        body +=
            ChartPainter(figure.charts[i], {left, bottom - cell.height, left + cell.width, bottom}).paint();
    }
    const int width = columns * cell.width;
    const double height = paintLegend(figure, width, bottom, body);
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"chart\" role=\"img\" width=\"{0}\" "
        "height=\"{1:.0f}\" viewBox=\"0 0 {0} {1:.0f}\">\n<style>\n{2}</style>\n"
        "<rect class=\"paper\" width=\"100%\" height=\"100%\" rx=\"8\"/>\n{3}</svg>\n",
        width, height, embeddedFile("data/report/chart.css").value_or(""), body);
}

}  // namespace shadelab
