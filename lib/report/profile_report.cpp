#include "report/profile_report.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/text.hpp"
#include "io/images/image_file.hpp"
#include "report/bench_json.hpp"
#include "report/escape.hpp"
#include "report/html_page.hpp"

namespace shadelab {
namespace {

std::string percent(double share) {
    return fmt::format("{:.1f}%", 100 * share);
}

std::string percentInterval(const Estimate& share) {
    return fmt::format("{:.1f} to {:.1f}", 100 * share.low, 100 * share.high);
}

bool isEstimated(const Profile& profile) {
    return profile.conditions.estimatedFor.has_value();
}

std::string shareCell(const Profile& profile, const CodeShare& entry) {
    return (entry.isMeasured || isEstimated(profile) || !entry.name.empty() ? "" : "~") +
           percent(entry.share.value);
}

bool isNeverTaken(const Profile& profile, const std::string& file, int line) {
    return std::ranges::any_of(profile.untakenBranches,
                               [&](const UntakenBranch& branch) { return branch.holds(file, line); });
}

TextTable shareTable(const Profile& profile, const char* subject, std::span<const CodeShare> entries,
                     std::size_t most) {
    constexpr std::size_t kLongestCode = 90;
    TextTable table{{{subject},
                     {"Share", TextTable::Align::Right},
                     {"95% interval", TextTable::Align::Right},
                     {"Own", TextTable::Align::Right},
                     {"Where"}}};
    for (const CodeShare& entry : entries.first(std::min(entries.size(), most))) {
        const bool isMarked = entry.name.empty() && isNeverTaken(profile, entry.line.file, entry.line.number);
        table.rows.push_back(
            {entry.name.empty() ? fmt::format("{:.{}}", trim(entry.line.text), kLongestCode) : entry.name,
             shareCell(profile, entry), percentInterval(entry.share), percent(entry.ownShare),
             fmt::format("{}:{}{}", entry.line.file, entry.line.number, isMarked ? ", never taken" : "")});
    }
    if (isEstimated(profile)) {
        table.columns[1].title = "Estimated share";
        table.columns.erase(table.columns.begin() + 2);
        for (TextTable::Row& row : table.rows) {
            row.erase(row.begin() + 2);
        }
    }
    return table;
}

TextTable passTable(const Profile& profile) {
    TextTable table{{{"Pass"},
                     {isEstimated(profile) ? "Estimated ms" : "ms", TextTable::Align::Right},
                     {"Share", TextTable::Align::Right},
                     {isEstimated(profile) ? "Limited by" : "95% interval", TextTable::Align::Right}}};
    for (const PassShare& pass : profile.passes) {
        table.rows.push_back(
            {pass.name, isEstimated(profile) ? formatMeasure(pass.ms) : fmt::format("{:.2f}", pass.ms),
             percent(pass.share.value), isEstimated(profile) ? pass.limitedBy : percentInterval(pass.share)});
    }
    return table;
}

Json passJson(const PassShare& pass) {
    if (!pass.limitedBy.empty()) {
        return Json::object({{"name", pass.name},
                             {"estimated_ms", pass.ms},
                             {"share", pass.share.value},
                             {"limited_by", pass.limitedBy}});
    }
    return Json::object({{"name", pass.name}})
        .set("ms", pass.ms)
        .set("share", pass.share.value)
        .set("share_ci", Json::array({pass.share.low, pass.share.high}));
}

std::vector<Fact> profileFacts(const Profile& profile) {
    std::vector<Fact> facts = describe(profile.conditions);
    if (isEstimated(profile)) {
        facts.push_back(
            {"Frame", fmt::format("{} takes an estimated {} ms, and is limited by {}{}", profile.technique,
                                  formatMeasure(profile.frameMs), profile.limitedBy,
                                  profile.texts.empty() ? ""
                                                        : fmt::format("; {} of that is your code",
                                                                      percent(profile.codeShare.value)))});
        return facts;
    }
    std::erase_if(facts, [](const Fact& fact) { return fact.label != "Scene" && fact.label != "Device"; });
    if (profile.texts.empty()) {
        facts.push_back(
            {"Frame", fmt::format("{} takes {} ms", profile.technique, formatMeasure(profile.frameMs))});
        return facts;
    }
    facts.push_back(
        {"Frame", fmt::format("{} takes {} ms{}, and {} of that is your code", profile.technique,
                              formatMeasure(profile.frameMs),
                              profile.sampledShare < 1
                                  ? fmt::format(" (from {} of the pixels)", percent(profile.sampledShare))
                                  : "",
                              percent(profile.codeShare.value))});
    facts.push_back({"Loops", fmt::format("{:.1f} iterations a pixel, and at most {}", profile.meanIterations,
                                          profile.mostIterations)});
    facts.push_back(
        {"Timed",
         fmt::format("{} statements and loops, each doubled in paired frames{}", profile.piecesMeasured,
                     profile.piecesLeft > 0
                         ? fmt::format("; a larger --budget would time {} more", profile.piecesLeft)
                         : "")});
    if (const std::size_t count = profile.untakenBranches.size(); count > 0) {
        facts.push_back({"Never taken", fmt::format("{} {}, marked ! below. A driver may still spend time on "
                                                    "such code, with its results masked.",
                                                    count, count == 1 ? "branch" : "branches")});
    }
    return facts;
}

std::string sharesNote(const Profile& profile) {
    return "A share includes the functions that are called, and the own share does not. " +
           (isEstimated(profile)
                ? "Every share is estimated. Work that two lines have in common goes to the first."
                : std::string(trim("A line marked ~ was not timed itself: it has its part of the code around "
                                   "it, by counted operations. " +
                                   softwareCaution(profile.conditions))));
}

std::string shareMarginOf(const Profile& profile, const CodeShare* entry) {
    return fmt::format("{:>7} {:>13} {:>3}", entry != nullptr ? shareCell(profile, *entry) : "",
                       entry == nullptr       ? ""
                       : isEstimated(profile) ? "estimated"
                                              : percentInterval(entry->share),
                       entry != nullptr ? "own" : "");
}

std::string ownMarginOf(const Profile& profile, const std::string& file, int number) {
    const CodeShare* entry = shareOfLine(profile, file, number);
    return fmt::format("{:>7} {}{:>5}", entry != nullptr ? percent(entry->ownShare) : "",
                       isNeverTaken(profile, file, number) ? '!' : ' ', number);
}

/// The share, its interval, the own share and the line's number.
std::string marginOf(const Profile& profile, const std::string& file, int number) {
    return shareMarginOf(profile, shareOfLine(profile, file, number)) + ownMarginOf(profile, file, number);
}

std::string annotatedText(const Profile& profile, const CodeText& text) {
    constexpr int kShortText = 120;
    constexpr double kLeastShown = 0.01;
    const std::vector<std::string_view> lines = split(text.text, '\n');
    const auto count = static_cast<int>(lines.size()) - (lines.back().empty() ? 1 : 0);
    const auto costs = [&](int number) {
        const CodeShare* entry = shareOfLine(profile, text.name, number);
        const auto startsHere = [&](const UntakenBranch& branch) {
            return branch.first.number == number && branch.first.file == text.name;
        };
        return (entry != nullptr && entry->share.value >= kLeastShown) ||
               std::ranges::any_of(profile.untakenBranches, startsHere);
    };
    std::string listing;
    bool skips = false;
    for (int number = 1; number <= count; ++number) {
        if (count > kShortText && !costs(number - 1) && !costs(number) && !costs(number + 1)) {
            skips = true;
            continue;
        }
        listing += std::exchange(skips, false) ? fmt::format("{:>39}\n", "...") : "";
        listing +=
            fmt::format("{} | {}\n", marginOf(profile, text.name, number), printable(lines[number - 1]));
    }
    return listing.empty() ? "" : escapeTerminal(text.name) + "\n" + listing + "\n";
}

/// Empty for a line that the page does not list, as that of an included file.
std::string anchorOf(const Profile& profile, const SourceLine& line) {
    const CodeText* text = findBy(profile.texts, line.file, &CodeText::name);
    return text != nullptr ? fmt::format("text{}-line{}", text - profile.texts.data(), line.number) : "";
}

void addLinkedShares(HtmlPage& page, const Profile& profile, const char* heading,
                     std::span<const CodeShare> entries) {
    TextTable table =
        shareTable(profile, entries.empty() || entries.front().name.empty() ? "Line" : "Function", entries,
                   entries.size());
    // The own share, by which lines are ordered here, goes first.
    const auto moveOwnForward = [](auto& cells) {
        std::rotate(cells.begin() + 1, cells.end() - 2, cells.end() - 1);
    };
    moveOwnForward(table.columns);
    std::ranges::for_each(table.rows, moveOwnForward);
    page.addHeading(heading);
    page.addTable(table,
                  mapped(entries, [&](const CodeShare& entry) { return anchorOf(profile, entry.line); }));
}

Json branchJson(const UntakenBranch& branch) {
    return Json::object(
        {{"file", branch.first.file}, {"line", branch.first.number}, {"last_line", branch.lastLine}});
}

Json shareJson(const Profile& profile, const CodeShare& entry) {
    Json json = entry.name.empty() ? Json::object() : Json::object({{"name", entry.name}});
    json.set("file", entry.line.file)
        .set("line", entry.line.number)
        .set("share", entry.share.value)
        .set("share_ci", isEstimated(profile) ? Json() : Json::array({entry.share.low, entry.share.high}))
        .set("own_share", entry.ownShare);
    return entry.name.empty()
               ? json.set("measured", entry.isMeasured)
                     .set("never_taken", isNeverTaken(profile, entry.line.file, entry.line.number))
               : json;
}

}  // namespace

const CodeShare* shareOfLine(const Profile& profile, const std::string& file, int line) {
    const auto found = std::ranges::find_if(profile.lines, [&](const CodeShare& entry) {
        return entry.line.number == line && entry.line.file == file;
    });
    return found != profile.lines.end() ? &*found : nullptr;
}

std::string profileText(const Profile& profile) {
    std::string text = toText(profileFacts(profile)) + "\n";
    if (!profile.passes.empty()) {
        text += toText(std::vector<Section>{{{}, passTable(profile)}}) + "\n";
    }
    if (profile.texts.empty()) {
        return text + "Only code of your own is profiled by line.\n";
    }
    for (const CodeText& source : profile.texts) {
        text += annotatedText(profile, source);
    }
    return text + toText(std::vector<Section>{
                      {{}, shareTable(profile, "Line", profile.lines, 8)},
                      {{}, shareTable(profile, "Function", profile.functions, 20), sharesNote(profile)}});
}

Json profileJson(const Profile& profile) {
    const auto entryJson = [&](const CodeShare& entry) { return shareJson(profile, entry); };
    Json document = Json::document();
    addConditions(document, profile.conditions);
    if (isEstimated(profile)) {
        document.set("limited_by", profile.limitedBy);
    }
    return document.set("technique", profile.technique)
        .set(isEstimated(profile) ? "estimated_ms" : "frame_ms", profile.frameMs)
        .set("sampled_share", profile.sampledShare)
        .set("code_share", profile.codeShare.value)
        .set("mean_iterations", profile.meanIterations)
        .set("max_iterations", profile.mostIterations)
        .set("passes", Json::arrayOf(profile.passes, passJson))
        .set("functions", Json::arrayOf(profile.functions, entryJson))
        .set("lines", Json::arrayOf(profile.lines, entryJson))
        .set("never_taken", Json::arrayOf(profile.untakenBranches, branchJson));
}

std::string profileHtml(const Profile& profile) {
    const std::string subject = subjectOf(profile.conditions);
    if (profile.lines.empty()) {
        HtmlPage page("profile", subject,
                      fmt::format("A frame takes {}{} ms", isEstimated(profile) ? "an estimated " : "",
                                  formatMeasure(profile.frameMs)),
                      HtmlPage::Tone::Plain);
        page.addFacts(profileFacts(profile));
        page.addTable(passTable(profile));
        page.beginCard("The picture", profile.technique, HtmlPage::Tone::Plain);
        page.addPicture({"The picture", encodePng(profile.picture)});
        page.endCard();
        return page.finish();
    }
    constexpr std::size_t kLinesShown = 8;
    std::vector<CodeShare> costliest = profile.lines;
    std::ranges::stable_sort(costliest, std::greater(), &CodeShare::ownShare);
    costliest.resize(std::min(costliest.size(), kLinesShown));
    const CodeShare& first = costliest.front();
    HtmlPage page("profile", subject,
                  fmt::format("Line {} of {} takes {}{} of the frame by itself", first.line.number,
                              shortNameOfText(first.line.file), isEstimated(profile) ? "an estimated " : "",
                              percent(first.ownShare)),
                  HtmlPage::Tone::Plain);
    addLinkedShares(page, profile, "The costliest lines", costliest);
    addLinkedShares(page, profile, "Functions", profile.functions);
    page.addNote(sharesNote(profile));
    page.addFacts(profileFacts(profile));
    page.beginCard("Iterations of loops",
                   fmt::format("Black is none, and pale yellow is {}.", profile.mostIterations),
                   HtmlPage::Tone::Plain);
    page.addPicture({"The picture", encodePng(profile.picture)});
    page.addPicture({"Iterations at each pixel", encodePng(profile.heatMap)});
    page.endCard();
    if (!profile.passes.empty()) {
        page.addHeading("Passes");
        page.addTable(passTable(profile));
    }
    for (const CodeText& text : profile.texts) {
        std::vector<HtmlPage::ListingLine> lines;
        for (const std::string_view code : split(text.text, '\n')) {
            const auto number = static_cast<int>(lines.size()) + 1;
            const CodeShare* entry = shareOfLine(profile, text.name, number);
            // A phone has room only for the own share and the number.
            lines.push_back({ownMarginOf(profile, text.name, number), code,
                             entry != nullptr ? entry->share.value : 0, HtmlPage::Tone::Plain,
                             shareMarginOf(profile, entry), anchorOf(profile, {text.name, number})});
        }
        page.addHeading(text.name);
        page.addListing(lines);
    }
    return page.finish();
}

}  // namespace shadelab
