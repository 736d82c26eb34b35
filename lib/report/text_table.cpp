#include "report/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "report/escape.hpp"

namespace shadelab {
namespace {

using TableRows = std::vector<TextTable::Row>;

/// The titles, the rows and the footer, each with a cell for every column.
TableRows escapedRows(const TextTable& table, std::string (*escape)(std::string_view)) {
    TableRows rows{table.titles()};
    rows.insert(rows.end(), table.rows.begin(), table.rows.end());
    rows.insert(rows.end(), table.footer.begin(), table.footer.end());
    for (TextTable::Row& row : rows) {
        row.resize(table.columns.size());
        std::transform(row.begin(), row.end(), row.begin(), escape);
    }
    return rows;
}

std::size_t codePointCount(std::string_view text) {
    return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

/// Pads the cells of each column to one width, and returns a row of dashes that wide.
TextTable::Row alignColumns(const TextTable& table, TableRows& rows, std::size_t minWidth) {
    TextTable::Row dashes;
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        std::size_t width = minWidth;
        for (const TextTable::Row& row : rows) {
            width = std::max(width, codePointCount(row[column]));
        }
        const bool left = table.columns[column].align == TextTable::Align::Left;
        for (TextTable::Row& row : rows) {
            std::string& cell = row[column];
            cell.insert(left ? cell.size() : 0, width - codePointCount(cell), ' ');
        }
        dashes.emplace_back(width, '-');
    }
    return dashes;
}

}  // namespace

std::string toText(const TextTable& table) {
    TableRows rows = escapedRows(table, escapeTerminal);
    const TextTable::Row rule = alignColumns(table, rows, 1);
    if (!table.footer.empty()) {
        rows.insert(rows.end() - static_cast<std::ptrdiff_t>(table.footer.size()), rule);
    }
    rows.insert(rows.begin() + 1, rule);
    std::string text;
    for (const TextTable::Row& row : rows) {
        const std::string line = join(row, "  ");
        text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return text;
}

std::string toMarkdown(const TextTable& table) {
    TableRows rows = escapedRows(table, escapeMarkdown);
    TextTable::Row rule = alignColumns(table, rows, 4);
    for (std::size_t column = 0; column < rule.size(); ++column) {
        if (table.columns[column].align == TextTable::Align::Right) {
            rule[column].back() = ':';
        }
    }
    rows.insert(rows.begin() + 1, rule);
    std::string text;
    for (const TextTable::Row& row : rows) {
        text += "| " + join(row, " | ") + " |\n";
    }
    return text;
}

std::string toCsv(const TextTable& table) {
    std::string text;
    for (const TextTable::Row& row : escapedRows(table, escapeCsv)) {
        text += join(row, ",") + '\n';
    }
    return text;
}

std::string csvNumber(std::optional<double> value) {
    return value ? fmt::format("{:.6g}", *value) : "";
}

}  // namespace shadelab
