#pragma once

#include <string>

#include "core/progress.hpp"

namespace shadelab::app {

/// One line of progress on standard error, if that is a terminal. It is wiped when this is destroyed.
class ProgressLine {
public:
    ProgressLine();
    ~ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;

    /// Shows the progress of one of `parts` equal parts of the work. It refers to this object.
    Progress forPart(std::size_t part = 0, std::size_t parts = 1);

private:
    void show(const std::string& line);

    bool onTerminal_;
    std::string shown_;
};

}  // namespace shadelab::app
