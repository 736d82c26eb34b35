#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/bench_report.hpp"
#include "report/chart.hpp"
#include "report/text_table.hpp"

namespace shadelab {

/// Builds a report from the top down. It takes only plain text, and escapes all of it.
class HtmlPage {
public:
    enum class Tone { Plain, Good, Bad };

    /// A picture and its caption.
    struct Picture {
        std::string caption;
        std::string_view png;
    };

    /// A picture that the page holds once, however many wipes show it.
    struct SharedPicture {
        int index = 0;
        std::string caption;
    };

    struct ListingLine {
        std::string margin;
        std::string_view code;
        double bar = 0;  ///< The share of the width that is coloured behind it.
        Tone tone = Tone::Plain;
        std::string detail;  ///< Before the margin, where the screen is wide enough.
        std::string anchor;  ///< For links, if any.
    };

    /// `command` and `subject` make the title: "bench", "knot".
    HtmlPage(std::string_view command, std::string_view subject, std::string_view headline, Tone tone);

    /// Large figures, side by side.
    void addKeyFigures(const std::vector<Fact>& figures);
    void addFacts(const std::vector<Fact>& facts);
    void addHeading(std::string_view text);
    void addNote(std::string_view text);
    /// Cells that hold a verdict or a status are coloured. The first cell of each row may link to an anchor.
    void addTable(const TextTable& table, const std::vector<std::string>& anchors = {});
    /// Text to be copied, such as a command.
    void addCode(std::string_view text);
    void addFigure(const Figure& figure);
    void addListing(const std::vector<ListingLine>& lines);
    void addFlipKey();

    SharedPicture share(const Picture& picture);

    /// Until endCard(), what is added goes into one box, with its pictures side by side.
    void beginCard(std::string_view title, std::string_view remark, Tone tone);
    void endCard();
    /// Until endGallery(), pictures are thumbnails.
    void beginGallery();
    void endGallery();
    /// Does nothing if the picture is empty.
    void addPicture(const Picture& picture);
    /// Two pictures of one size, with a slider between them.
    void addWipe(const SharedPicture& left, const Picture& right);

    [[nodiscard]] std::string finish() const;

private:
    std::string title_;
    std::string pictureStyles_;
    int sharedPictures_ = 0;
    std::string body_;
};

}  // namespace shadelab
