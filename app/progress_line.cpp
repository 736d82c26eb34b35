#include "app/progress_line.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "app/platform.hpp"
#include "report/escape.hpp"

namespace shadelab::app {

ProgressLine::ProgressLine() : onTerminal_(errorsGoToTerminal()) {}

ProgressLine::~ProgressLine() {
    show("");
}

Progress ProgressLine::forPart(std::size_t part, std::size_t parts) {
    return [this, part, parts](double share, std::string_view activity) {
        const double percent = 100 * (static_cast<double>(part) + share) / static_cast<double>(parts);
        // A line that wraps cannot be overwritten.
        show(fmt::format("{:3.0f}%  {:.70}", percent, escapeTerminal(activity)));
        return true;
    };
}

void ProgressLine::show(const std::string& line) {
    if (onTerminal_ && line != shown_) {
        // The cursor rests at the start, so that a warning replaces the line.
        std::fprintf(stderr, "%*s\r%s\r", static_cast<int>(shown_.size()), "", line.c_str());
        shown_ = line;
    }
}

}  // namespace shadelab::app
