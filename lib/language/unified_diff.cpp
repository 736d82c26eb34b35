// Myers, "An O(ND) Difference Algorithm and Its Variations".
#include "language/unified_diff.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <vector>

namespace shadelab {
namespace {

using TextLines = std::vector<std::string_view>;

struct DiffLine {
    char mark = ' ';
    std::string_view text;
};

/// Each keeps its line end, which the last may lack.
TextLines linesWithEnds(std::string_view text) {
    TextLines lines;
    for (; !text.empty(); text.remove_prefix(lines.back().size())) {
        lines.push_back(text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1));
    }
    return lines;
}

std::vector<DiffLine> editScript(const TextLines& before, const TextLines& after) {
    // After d changes, reach[d][k + d] is the furthest line of `before` on the diagonal k = x - y.
    std::vector<std::vector<std::ptrdiff_t>> reach;
    const auto comesFromAbove = [&](std::ptrdiff_t d, std::ptrdiff_t k) {
        return k == -d || (k != d && reach[d - 1][k + d - 2] < reach[d - 1][k + d]);
    };
    const auto startOf = [&](std::ptrdiff_t d, std::ptrdiff_t k) -> std::ptrdiff_t {
        return d == 0 ? 0 : comesFromAbove(d, k) ? reach[d - 1][k + d] : reach[d - 1][k + d - 2] + 1;
    };
    std::ptrdiff_t k = std::ssize(before) - std::ssize(after);
    std::ptrdiff_t d = -1;
    while (d < std::abs(k) || reach[d][k + d] < std::ssize(before)) {
        reach.emplace_back(2 * ++d + 1, -1);
        for (std::ptrdiff_t diagonal = -d; diagonal <= d; diagonal += 2) {
            std::ptrdiff_t x = startOf(d, diagonal);
            while (x < std::ssize(before) && x - diagonal < std::ssize(after) &&
                   before[x] == after[x - diagonal]) {
                ++x;
            }
            reach[d][diagonal + d] = x;
        }
    }
    std::vector<DiffLine> script;
    for (; d >= 0; --d) {
        const std::ptrdiff_t start = startOf(d, k);
        for (std::ptrdiff_t x = reach[d][k + d]; x > start; --x) {
            script.push_back({' ', before[x - 1]});
        }
        if (d > 0) {
            const bool adds = comesFromAbove(d, k);
            script.push_back(adds ? DiffLine{'+', after[start - k - 1]} : DiffLine{'-', before[start - 1]});
            k += adds ? 1 : -1;
        }
    }
    std::reverse(script.begin(), script.end());
    return script;
}

/// "12,7": where the hunk starts in one of the texts, and its lines there.
std::string hunkRange(std::span<const DiffLine> script, std::size_t first, std::size_t end, char otherMark) {
    const auto count = [&](std::span<const DiffLine> lines) {
        return std::ssize(lines) - std::ranges::count(lines, otherMark, &DiffLine::mark);
    };
    const std::ptrdiff_t length = count(script.subspan(first, end - first));
    return fmt::format("{},{}", count(script.first(first)) + (length > 0 ? 1 : 0), length);
}

}  // namespace

std::string unifiedDiff(std::string_view name, std::string_view before, std::string_view after) {
    constexpr std::size_t kContext = 3;
    const std::vector<DiffLine> script = editScript(linesWithEnds(before), linesWithEnds(after));
    std::string hunks;
    for (std::size_t at = 0; at < script.size(); ++at) {
        if (script[at].mark == ' ') {
            continue;
        }
        const std::size_t first = at - std::min(at, kContext);
        for (std::size_t next = at; next < script.size() && next <= at + 2 * kContext + 1; ++next) {
            at = script[next].mark != ' ' ? next : at;
        }
        const std::size_t end = std::min(at + 1 + kContext, script.size());
        hunks += fmt::format("@@ -{} +{} @@\n", hunkRange(script, first, end, '+'),
                             hunkRange(script, first, end, '-'));
        for (const DiffLine& line : std::span(script).subspan(first, end - first)) {
            hunks.append(1, line.mark)
                .append(line.text)
                .append(line.text.ends_with('\n') ? "" : "\n\\ No newline at end of file\n");
        }
    }
    // A tab ends a name that may hold spaces.
    return hunks.empty() ? "" : fmt::format("--- {0}\t\n+++ {0}\t\n{1}", name, hunks);
}

}  // namespace shadelab
