#pragma once

#include "language/glsl_text.hpp"
#include "language/source.hpp"

// The first step of preprocessing: lines of tokens, each of which knows where it was.
namespace shadelab::glsl {

struct PreprocessingToken {
    Token::Kind kind = Token::Kind::Symbol;
    std::string_view text;
    int line = 0;  ///< From 0, among the physical lines.
    bool followsSpace = false;
    bool neverExpands = false;  ///< It named a macro inside that macro's own expansion.
    TextRange spelling;
    TextRange use;           ///< See TokenOrigin.
    bool endsMacro = false;  ///< It is no code, but marks where the expansion of the macro `text` ends.
};

using TokenList = std::vector<PreprocessingToken>;

/// Thrown by the steps of the preprocessor, which adds the file and the line.
struct SourceFault {
    int line = 0;
    std::string cause;
};

struct PhysicalLine {
    std::string text;
    std::string comment;  ///< The words of its comments, in ASCII.
};

/// The tokens point into this object, so it cannot be copied.
class LexedText {
public:
    /// The spaces and the minus sign of web pages become ASCII.
    explicit LexedText(const SourceText& source, bool commentsContinue = true);
    LexedText(const LexedText&) = delete;
    LexedText& operator=(const LexedText&) = delete;

    std::vector<PhysicalLine> lines;
    /// A backslash or a block comment can carry one of these over several physical lines. None is empty.
    std::vector<TokenList> logicalLines;

private:
    void splice(std::string_view text, const std::vector<std::uint32_t>& places, bool commentsContinue);
    void scan(int number);
    std::size_t takeComment(std::size_t at);
    [[nodiscard]] int lineAt(std::size_t offset) const;

    std::string spliced_;
    std::vector<std::uint32_t> places_;  ///< Where each of its bytes is in the user's text.
    std::vector<std::size_t> lineStarts_;
};

}  // namespace shadelab::glsl
