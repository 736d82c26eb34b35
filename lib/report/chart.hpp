#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/image.hpp"

// Charts as SVG that follows the reader's light or dark theme. All strings are plain text.
namespace shadelab {

struct ChartRange {
    double low = 0;
    double high = 0;
};

struct ChartPoint {
    double x = 0;
    double y = 0;  ///< A point that is not finite is left out, and breaks a line.

    // For Series::Style::Dots.
    std::optional<ChartRange> xInterval;  ///< Drawn as whiskers.
    std::string label;                    ///< Written beside the dot where there is room.
    std::string tooltip;
};

struct Series {
    enum class Style { Line, Dashed, Dots };

    std::string name;  ///< For the legend; empty for no entry.
    std::vector<ChartPoint> points;
    Style style = Style::Line;
    int color = 0;  ///< 0 is neutral, for a reference; 1 to 8 are hues, and higher numbers repeat them.
};

struct ChartAxis {
    std::string title;
    std::optional<ChartRange> range;  ///< Otherwise it is fitted to the points, and includes 0.
};

struct Chart {
    /// In a polar chart, x is in degrees clockwise from straight up, from -90 to 90, and y is the radius.
    enum class Kind { Cartesian, Polar };

    std::string title;
    ChartAxis x;
    ChartAxis y;
    std::vector<Series> series;
    Kind kind = Kind::Cartesian;
};

/// Charts in a grid, above one legend.
struct Figure {
    std::string title;
    std::string subtitle;
    std::vector<Chart> charts;
    int columns = 2;
    Size chartSize{520, 320};
};

/// One <svg> element: a whole file, or part of an HTML page.
std::string toSvg(const Figure& figure);

}  // namespace shadelab
