#include "report/html_page.hpp"

#include <fmt/core.h>

#include <numeric>
#include <span>
#include "core/embedded.hpp"
#include "measure/image/image_metrics.hpp"
#include "report/markup.hpp"

namespace shadelab {
namespace {

std::string_view toneClass(HtmlPage::Tone tone) {
    return tone == HtmlPage::Tone::Good ? "good" : tone == HtmlPage::Tone::Bad ? "bad" : "plain";
}

std::string htmlElement(std::string_view tag, std::string_view text) {
    return fmt::format("<{0}>{1}</{0}>", tag, escapeMarkup(text));
}

std::string htmlFactList(std::string_view classes, const std::vector<Fact>& facts) {
    std::string html = fmt::format("<dl class=\"{}\">\n", classes);
    for (const Fact& fact : facts) {
        html += fmt::format("<div>{}{}</div>\n", htmlElement("dt", fact.label), htmlElement("dd", fact.text));
    }
    return html + "</dl>\n";
}

std::string htmlCell(std::string_view text, bool isName) {
    const bool good = text == "faster" || text == "passed" || text == "updated";
    const bool bad = text == "slower" || text == "failed" || text == "error";
    if (isName || !(good || bad)) {
        return escapeMarkup(text);
    }
    return fmt::format("<span class=\"pill {}\">{}</span>", good ? "good" : "bad", text);
}

/// A phone shows only the first few.
std::vector<std::size_t> columnsByImportance(const TextTable& table) {
    std::vector<std::size_t> order(table.columns.size());
    std::iota(order.begin(), order.end(), 0);
    if (findBy(table.columns, "Verdict", &TextTable::Column::title) != nullptr) {
        std::stable_partition(order.begin(), order.end(), [&](std::size_t index) {
            const std::string& title = table.columns[index].title;
            return index == 0 || title == "Speed-up" || title == "Verdict" || title == "FLIP";
        });
    }
    return order;
}

std::string htmlRows(const TextTable& table, const std::vector<TextTable::Row>& rows,
                     std::string_view cellTag, std::span<const std::string> anchors = {}) {
    const std::vector<std::size_t> order = columnsByImportance(table);
    std::string html;
    for (std::size_t index = 0; index < rows.size(); ++index) {
        const TextTable::Row& row = rows[index];
        html += "<tr>";
        for (const std::size_t i : order) {
            std::string cell = i < row.size() ? htmlCell(row[i], i == 0 || cellTag == "th") : "";
            if (i == 0 && index < anchors.size() && !anchors[index].empty()) {
                cell = fmt::format("<a href=\"#{}\">{}</a>", escapeMarkup(anchors[index]), cell);
            }
            const bool right = table.columns[i].align == TextTable::Align::Right;
            html += fmt::format("<{0}{1}>{2}</{0}>", cellTag, right ? " class=\"number\"" : "", cell);
        }
        html += "</tr>\n";
    }
    return html;
}

/// The module, as a plain script.
std::string wipeScript() {
    constexpr std::string_view kExport = "export ";
    const std::string_view text = *embeddedFile("web/wipe.js");
    return std::string(text.substr(text.find(kExport) + kExport.size()));
}

std::string htmlImage(const HtmlPage::Picture& picture) {
    return fmt::format(R"(<img alt="{}" src="{}">)", escapeMarkup(picture.caption), pngDataUrl(picture.png));
}

}  // namespace

HtmlPage::HtmlPage(std::string_view command, std::string_view subject, std::string_view headline, Tone tone)
    : title_(fmt::format("{} · shadelab {}", subject, command)),
      body_(fmt::format("<header class=\"{}\"><p><b>shadelab {}</b> {}</p>{}</header>\n", toneClass(tone),
                        escapeMarkup(command), escapeMarkup(subject), htmlElement("h1", headline))) {}

void HtmlPage::addKeyFigures(const std::vector<Fact>& figures) {
    body_ += htmlFactList("key", figures);
}

void HtmlPage::addFacts(const std::vector<Fact>& facts) {
    body_ += htmlFactList("facts", facts);
}

void HtmlPage::addHeading(std::string_view text) {
    body_ += htmlElement("h2", text) + '\n';
}

void HtmlPage::addNote(std::string_view text) {
    body_ += text.empty() ? "" : fmt::format("<p class=\"note\">{}</p>\n", escapeMarkup(text));
}

void HtmlPage::addTable(const TextTable& table, const std::vector<std::string>& anchors) {
    body_ += fmt::format(
        "<div "
        "class=\"panel\"><table>\n<thead>{}</thead>\n<tbody>{}</tbody>\n<tfoot>{}</tfoot></table></div>\n",
        htmlRows(table, {table.titles()}, "th"), htmlRows(table, table.rows, "td", anchors),
        htmlRows(table, table.footer, "td"));
}

void HtmlPage::addFigure(const Figure& figure) {
    Figure narrow = figure;
    narrow.columns = 1;
    narrow.chartSize = {380, 320};
    body_ += fmt::format("<div class=\"panel wide\">{}</div>\n<div class=\"panel narrow\">{}</div>\n",
                         toSvg(figure), toSvg(narrow));
}

void HtmlPage::addCode(std::string_view text) {
    body_ += fmt::format("<pre class=\"panel\">{}</pre>\n", escapeMarkup(text));
}

void HtmlPage::addListing(const std::vector<ListingLine>& lines) {
    body_ += "<div class=\"panel listing\">\n";
    for (const ListingLine& line : lines) {
        const std::string bar = line.bar > 0 ? fmt::format(R"( class="{}" style="--bar:{:.1f}%")",
                                                           toneClass(line.tone), 100 * line.bar)
                                             : "";
        body_ += fmt::format("<div{}{}><span class=\"wide\">{}</span>{}{}</div>\n", bar,
                             line.anchor.empty() ? "" : fmt::format(" id=\"{}\"", escapeMarkup(line.anchor)),
                             escapeMarkup(line.detail), htmlElement("span", line.margin),
                             htmlElement("code", line.code));
    }
    body_ += "</div>\n";
}

void HtmlPage::addFlipKey() {
    std::string stops;
    for (int tenth = 0; tenth <= 10; ++tenth) {
        const Rgba8 color = flipColor(static_cast<float>(tenth) / 10);
        stops += fmt::format(",#{:02x}{:02x}{:02x}", color.r, color.g, color.b);
    }
    body_ += fmt::format(
        "<p class=\"note\">Drag a divider, or focus it and use the arrow keys. FLIP maps show how visible "
        "the "
        "difference is: <span class=\"ramp\">0 <i style=\"background:linear-gradient(90deg{})\"></i> "
        "1</span></p>\n",
        stops);
}

HtmlPage::SharedPicture HtmlPage::share(const Picture& picture) {
    pictureStyles_ += fmt::format(".picture{} {{ background-image: url({}); }}\n", sharedPictures_,
                                  pngDataUrl(picture.png));
    return {sharedPictures_++, picture.caption};
}

void HtmlPage::beginCard(std::string_view title, std::string_view remark, Tone tone) {
    body_ += fmt::format("<section class=\"card {}\">{}\n", toneClass(tone), htmlElement("h3", title));
    addNote(remark);
}

void HtmlPage::endCard() {
    body_ += "</section>\n";
}

void HtmlPage::beginGallery() {
    body_ += "<div class=\"gallery\">\n";
}

void HtmlPage::endGallery() {
    body_ += "</div>\n";
}

void HtmlPage::addPicture(const Picture& picture) {
    if (!picture.png.empty()) {
        body_ += fmt::format("<figure>{}{}</figure>\n", htmlImage(picture),
                             htmlElement("figcaption", picture.caption));
    }
}

void HtmlPage::addWipe(const SharedPicture& left, const Picture& right) {
    body_ += fmt::format(
        "<figure><div class=\"wipe\">{}<div class=\"picture{}\"></div><input type=\"range\" step=\"0.5\" "
        "autocomplete=\"off\" aria-label=\"Divider\"><i></i></div><figcaption>{}{}</figcaption></figure>\n",
        htmlImage(right), left.index, htmlElement("span", "◂ " + left.caption),
        htmlElement("span", right.caption + " ▸"));
}

std::string HtmlPage::finish() const {
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{}{}</style>
</head>
<body>
<main>
{}</main>
<script>
{}document.querySelectorAll(".wipe").forEach(followWipe);
</script>
</body>
</html>
)",
                       escapeMarkup(title_), embeddedFile("data/report/page.css").value_or(""),
                       pictureStyles_, body_, wipeScript());
}

}  // namespace shadelab
