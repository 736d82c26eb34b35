#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/ranges.hpp"

namespace shadelab {

/// Cells of plain text; each writer escapes them for its own format.
struct TextTable {
    enum class Align { Left, Right };
    struct Column {
        std::string title;
        Align align = Align::Left;
    };
    using Row = std::vector<std::string>;  ///< Missing cells are empty.

    std::vector<Column> columns;
    std::vector<Row> rows;
    std::vector<Row> footer;  ///< Rows set apart beneath the others.

    [[nodiscard]] Row titles() const { return mapped(columns, &Column::title); }
};

/// Aligned columns for a terminal.
std::string toText(const TextTable& table);
std::string toMarkdown(const TextTable& table);
std::string toCsv(const TextTable& table);

/// Six significant digits, or an empty cell.
std::string csvNumber(std::optional<double> value);

}  // namespace shadelab
