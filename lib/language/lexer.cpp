#include "language/lexer.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace shadelab::glsl {
namespace {

struct WebCharacters {
    std::string_view first;  // A range, in UTF-8.
    std::string_view last;
    std::string_view ascii;
};

constexpr std::array<WebCharacters, 10> kWebCharacters = {{
    {"\xC2\xA0", "\xC2\xA0", " "},          // no-break space
    {"\xC2\xAD", "\xC2\xAD", ""},           // soft hyphen
    {"\xE2\x80\x80", "\xE2\x80\x8A", " "},  // spaces of set widths
    {"\xE2\x80\x8B", "\xE2\x80\x8F", ""},   // zero-width spaces and marks of direction
    {"\xE2\x80\x90", "\xE2\x80\x93", "-"},  // hyphens and the en dash
    {"\xE2\x80\xA8", "\xE2\x80\xAF", " "},  // separators and the narrow no-break space
    {"\xE2\x81\x9F", "\xE2\x81\xA0", " "},  // mathematical space and word joiner
    {"\xE2\x88\x92", "\xE2\x88\x92", "-"},  // minus sign
    {"\xE3\x80\x80", "\xE3\x80\x80", " "},  // ideographic space
    {"\xEF\xBB\xBF", "\xEF\xBB\xBF", ""},   // byte-order mark
}};

// `places` gets the offset in the user's text of each byte of the result.
std::string withPlainSpaces(const SourceText& source, std::vector<std::uint32_t>& places) {
    std::string plain;
    for (std::string_view text = source.text; !text.empty();) {
        const auto place = source.firstByte + static_cast<std::uint32_t>(source.text.size() - text.size());
        const auto* found =
            static_cast<unsigned char>(text.front()) <= '~'
                ? kWebCharacters.end()
                : std::find_if(kWebCharacters.begin(), kWebCharacters.end(), [&](const auto& range) {
                      const std::string_view character = text.substr(0, range.first.size());
                      return character >= range.first && character <= range.last;
                  });
        if (found != kWebCharacters.end()) {
            plain += found->ascii;
            places.resize(plain.size(), place);
            text.remove_prefix(std::min(found->first.size(), text.size()));
            continue;
        }
        if (!text.starts_with("\r\n")) {
            plain += text.front() == '\r' ? '\n' : text.front();
            places.push_back(place);
        }
        text.remove_prefix(1);
    }
    return plain;
}

}  // namespace

LexedText::LexedText(const SourceText& source, bool commentsContinue) {
    std::vector<std::uint32_t> places;
    const std::string plain = withPlainSpaces(source, places);
    splice(plain, places, commentsContinue);
    scan(source.number);
}

void LexedText::splice(std::string_view text, const std::vector<std::uint32_t>& places,
                       bool commentsContinue) {
    for (const std::string_view line : split(text, '\n')) {
        lines.push_back({std::string(line)});
        lineStarts_.push_back(spliced_.size());
        const bool continues =
            line.ends_with('\\') && (commentsContinue || line.find("//") == std::string_view::npos);
        spliced_.append(line.substr(0, line.size() - (continues ? 1 : 0))).append(continues ? "" : "\n");
        const auto first = places.begin() + (line.data() - text.data());
        places_.insert(places_.end(), first, first + std::ssize(line));
        places_.resize(spliced_.size());
    }
    spliced_ += '\n';
}

int LexedText::lineAt(std::size_t offset) const {
    return static_cast<int>(std::upper_bound(lineStarts_.begin(), lineStarts_.end(), offset) -
                            lineStarts_.begin() - 1);
}

// Returns the end of the comment.
std::size_t LexedText::takeComment(std::size_t at) {
    const std::size_t end = skipComment(spliced_, at);
    const std::size_t wordsEnd = spliced_[at + 1] == '*' ? end - 2 : end;
    for (std::size_t offset = at + 2; offset < wordsEnd; ++offset) {
        // GLSL takes only ASCII, and some drivers hold comments to that too.
        const char letter = spliced_[offset] == '\t' ? ' ' : spliced_[offset];
        if (letter != '\n') {
            lines[lineAt(offset)].comment += letter >= ' ' && letter <= '~' && letter != '\\' ? letter : '?';
        }
    }
    return end;
}

void LexedText::scan(int number) {
    const std::string_view text = spliced_;
    bool startsLine = true;
    bool followsSpace = false;
    for (std::size_t at = 0; at < text.size();) {
        // A web page may add spaces after the backslash that continues a line.
        const std::size_t next = text[at] == '\\' ? text.find_first_not_of(" \t", at + 1) : at;
        if (skipComment(text, at) != at) {
            at = takeComment(at);
            followsSpace = true;
        } else if (static_cast<unsigned char>(text[at]) <= ' ' || text[next] == '\n') {
            startsLine = startsLine || text[at] == '\n';
            at = text[next] == '\n' ? next + 1 : at + 1;
            followsSpace = true;
        } else {
            const Token token = tokenAt(text, at, true);
            const TextRange range{number, places_[at], places_[at + token.text.size() - 1] + 1};
            logicalLines.resize(logicalLines.size() + (startsLine ? 1 : 0));
            logicalLines.back().push_back(
                {token.kind, token.text, lineAt(at), followsSpace, false, range, range});
            startsLine = followsSpace = false;
            at += token.text.size();
        }
    }
}

}  // namespace shadelab::glsl
