#pragma once

#include <deque>
#include <filesystem>
#include <functional>

#include "language/glsl_text.hpp"
#include "language/includes.hpp"
#include "language/macro_expander.hpp"

namespace shadelab::glsl {

using Defines = std::map<std::string, std::string, std::less<>>;
using Flags = std::map<std::string, bool, std::less<>>;

/// The whole preprocessor of GLSL, with #include. What it leaves has no directive, and keeps the lines and
/// comments of the code.
class Preprocessor {
public:
    /// The value of an override that takes a macro away.
    static constexpr std::string_view kUndefined = "undefined";

    /// Gives the text to put in place of a file of glsl/, by its path from the project's root.
    using Library = std::function<std::string(const std::string& path)>;

    /// For a user's code, in which every failure is an InputError with the line.
    /// An override replaces the body of each #define of its name, and answers conditions that test the name.
    /// With a `library`, as for a reflectance model, each file is included only once, and a backslash does
    /// not continue a comment.
    Preprocessor(const Defines& predefined, Defines overrides, Library library = {});

    /// For the lab's own GLSL, in which every failure is a std::logic_error. Each name in an #if or #elif
    /// must be one of the flags, also in a branch that is skipped. Comments stay aligned.
    explicit Preprocessor(Flags flags = {}) : flags_(std::move(flags)) {}

    void define(const Defines& macros);

    /// The result for one more of the lab's own files, by its path from the project's root.
    std::string include(const std::string& path);
    /// The same for text that the lab generated.
    std::string expand(std::string_view text) { return readOwn({"generated GLSL", text}, {"", "", false}); }

    /// Goes on with more of a user's text. Its includes are beside `file`.
    void add(const SourceText& text, const std::filesystem::path& file);

    /// One line of code, under the macros as they stand at the end.
    std::string expanded(std::string_view text);
    [[nodiscard]] bool defines(std::string_view name) const { return expander_.macros.contains(name); }

    /// The starts of the names of directives that a host has read already, such as "iChannel".
    std::vector<std::string> hostDirectives;
    /// If it is set, what follows a `#pragma stage` of another name is left out.
    std::string stage;

    UserSource source;
    std::vector<std::filesystem::path> includes;  ///< Those on disk.
    Names overridable;                            ///< The macros that were defined or tested.

    std::set<TextRange> testedNumbers;  ///< The bodies of the macros whose values a condition tests.

private:
    using Tokens = std::span<const PreprocessingToken>;

    struct Line {
        SourceLine origin;
        std::string comment;
        bool isSkipped = false;
    };
    struct Branch {
        int line = 0;
        bool isActive = false;
        bool wasTaken = false;  ///< Or the whole conditional is inside a branch that is not.
        bool isElse = false;
    };

    void read(const SourceText& text, const IncludedFile& file);
    std::string readOwn(const SourceText& text, const IncludedFile& file);
    void substituteFlags(TokenList& directive) const;
    /// False if the directive is not one of the conditionals.
    bool runConditional(std::string_view name, Tokens rest, int line, std::vector<Branch>& open);
    bool holds(std::string_view name, Tokens rest, int line);
    void runDirective(std::string_view name, Tokens rest, int line);
    void runPragma(Tokens rest, int line);
    void runDefine(Tokens rest, int line);
    void setMacro(std::string_view name, Macro macro);
    void noteTested(std::string_view name, bool isByValue);
    bool includesForTheFirstTime(const IncludedFile& file);
    void runInclude(Tokens rest, int line);
    TokenList tokensOf(std::string_view text);
    /// Expands and writes the waiting code, and then the comments before the line `end`.
    void flush(int end);
    void writeLine(int line, Tokens tokens);
    void writeComments(int end);

    std::optional<Flags> flags_;  ///< Only for the lab's own GLSL.
    Defines overrides_;
    Library library_;
    MacroExpander expander_;
    std::deque<LexedText> texts_;
    std::deque<std::string> names_;
    std::vector<Line> lines_;
    std::vector<IncludedFile> open_;
    Names includedOnce_;
    Names everIncluded_;
    TokenList waiting_;
    int nextLine_ = 0;
    bool isInOtherStage_ = false;
    std::size_t bytesRead_ = 0;
};

}  // namespace shadelab::glsl
