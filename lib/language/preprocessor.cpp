// Code waits until a directive changes the macros, and is then expanded at once, so that the call of a macro
// may run over lines and conditionals. Lines are numbered through all the files, in the order of reading.
#include "language/preprocessor.hpp"

#include <fmt/core.h>

#include <mutex>
#include <utility>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "io/files.hpp"

namespace shadelab::glsl {
namespace {

// Tokens that a macro has put side by side must not be read as one.
bool wouldJoin(const PreprocessingToken& left, const PreprocessingToken& right) {
    using Kind = Token::Kind;
    constexpr std::string_view kOperators = "+-*/%<>=!&|^";
    if (left.text.data() + left.text.size() == right.text.data()) {
        return false;
    }
    return (left.kind != Kind::Symbol && right.kind != Kind::Symbol) ||
           (left.kind == Kind::Number && right.text == ".") ||
           (kOperators.find(left.text.back()) != std::string_view::npos &&
            kOperators.find(right.text.front()) != std::string_view::npos);
}

// Appends to `text`, and notes where each token went.
void spell(std::span<const PreprocessingToken> tokens, std::string& text, std::vector<TokenOrigin>& origins) {
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        const bool spaced = at > 0 && (tokens[at].followsSpace || wouldJoin(tokens[at - 1], tokens[at]));
        text.append(spaced ? " " : "");
        origins.push_back({text.size(), tokens[at].spelling, tokens[at].use});
        text.append(tokens[at].text);
    }
}

std::string spelling(std::span<const PreprocessingToken> tokens) {
    std::string text;
    std::vector<TokenOrigin> origins;
    spell(tokens, text, origins);
    return text;
}

bool isFloatLiteral(const TokenList& tokens) {
    return !tokens.empty() && tokens.size() <= 3 &&
           std::any_of(tokens.begin(), tokens.end(), [](const auto& token) {
               return token.kind == Token::Kind::Number && token.text.find('.') != std::string_view::npos;
           });
}

// Every shader reads the same few dozen files of the lab's own.
const LexedText& lexedOnce(const SourceText& text) {
    static std::mutex mutex;
    static std::map<std::string, LexedText> texts;
    const std::lock_guard lock(mutex);
    return texts.try_emplace(text.name, text).first->second;
}

}  // namespace

Preprocessor::Preprocessor(const Defines& predefined, Defines overrides, Library library)
    : overrides_(std::move(overrides)), library_(std::move(library)) {
    define(predefined);
}

void Preprocessor::define(const Defines& macros) {
    for (const auto& [name, value] : macros) {
        setMacro(names_.emplace_back(name), {std::nullopt, tokensOf(value)});
    }
}

TokenList Preprocessor::tokensOf(std::string_view text) {
    const LexedText& lexed = texts_.emplace_back(SourceText{"", text});
    return lexed.logicalLines.empty() ? TokenList() : lexed.logicalLines.front();
}

void Preprocessor::add(const SourceText& text, const std::filesystem::path& file) {
    try {
        read(text, fileOnDisk(file));
    } catch (const SourceFault& fault) {
        throw InputError(faultAt(lines_.at(fault.line).origin, fault.cause));
    }
}

std::string Preprocessor::include(const std::string& path) {
    const std::optional<std::string_view> text = embeddedFile(path);
    if (!text) {
        throw std::logic_error("shadelab has no file " + path);
    }
    return readOwn({path, *text}, {path, path, false});
}

std::string Preprocessor::readOwn(const SourceText& text, const IncludedFile& file) {
    try {
        read(text, file);
    } catch (const SourceFault& fault) {
        throw std::logic_error(faultAt(lines_.at(fault.line).origin, fault.cause));
    }
    lines_.clear();
    return std::exchange(source, {}).text;
}

std::string Preprocessor::expanded(std::string_view text) {
    try {
        return spelling(expander_.expand(tokensOf(text)));
    } catch (const SourceFault& fault) {
        throw InputError(fault.cause);
    }
}

void Preprocessor::read(const SourceText& text, const IncludedFile& file) {
    const int first = nextLine_ = static_cast<int>(lines_.size());
    const LexedText& lexed =
        flags_ && !file.name.empty() ? lexedOnce(text) : texts_.emplace_back(text, !library_);
    for (const PhysicalLine& line : lexed.lines) {
        lines_.push_back(
            {{text.name, static_cast<int>(lines_.size()) - first + text.firstLine, line.text}, line.comment});
    }
    lines_.back().isSkipped = true;  // The last line end starts no blank line.
    open_.push_back(file);
    std::vector<Branch> open;
    int skippedFrom = 0;
    TokenList tokens;
    for (const TokenList& logicalLine : lexed.logicalLines) {
        const bool isActive = (open.empty() || open.back().isActive) && !isInOtherStage_;
        const bool isDirective = logicalLine.front().text == "#";
        tokens.assign(logicalLine.begin(), isActive || isDirective ? logicalLine.end() : logicalLine.begin());
        for (PreprocessingToken& token : tokens) {
            token.line += first;
        }
        if (!isDirective) {
            waiting_.insert(waiting_.end(), tokens.begin(), tokens.end());
            continue;
        }
        const int line = tokens.front().line;
        if (flags_ && tokens.size() > 1) {
            substituteFlags(tokens);
        }
        // The comments of directives, and of code that is skipped, would describe nothing.
        for (int silent = isActive ? line : skippedFrom; silent <= tokens.back().line; ++silent) {
            lines_[silent].comment.clear();
            lines_[silent].isSkipped = true;
        }
        skippedFrom = line;
        // The stages are parted before any condition counts, and an included file may start one.
        const bool partsStages = !stage.empty() && tokens.size() > 2 &&
                                 ((tokens[1].text == "pragma" && tokens[2].text == "stage") ||
                                  (isInOtherStage_ && tokens[1].text == "include"));
        if (partsStages ||
            (tokens.size() > 1 && !isInOtherStage_ &&
             !runConditional(tokens[1].text, Tokens(tokens).subspan(2), line, open) && isActive)) {
            flush(line);
            runDirective(tokens[1].text, Tokens(tokens).subspan(2), line);
            nextLine_ = tokens.back().line;
        }
    }
    if (!open.empty()) {
        throw SourceFault{open.back().line, "this conditional has no #endif"};
    }
    flush(first + static_cast<int>(lexed.lines.size()));
    open_.pop_back();
}

void Preprocessor::substituteFlags(TokenList& directive) const {
    static const Names others = wordsIn("ifdef ifndef else endif define undef include");
    const std::string_view name = directive[1].text;
    for (PreprocessingToken& token : std::span(directive).subspan(name == "if" || name == "elif" ? 2 : 1)) {
        if (token.kind == Token::Kind::Word && !others.contains(name)) {
            const auto flag = flags_->find(token.text);
            if (flag == flags_->end()) {
                throw SourceFault{token.line, fmt::format("unknown flag or directive {}", token.text)};
            }
            token = {Token::Kind::Number, flag->second ? "1" : "0", token.line};
        }
    }
}

bool Preprocessor::runConditional(std::string_view name, Tokens rest, int line, std::vector<Branch>& open) {
    if (name == "if" || name == "ifdef" || name == "ifndef") {
        const bool isReached = open.empty() || open.back().isActive;
        const bool isActive = isReached && holds(name, rest, line);
        open.push_back({line, isActive, isActive || !isReached});
        return true;
    }
    if (name != "elif" && name != "else" && name != "endif") {
        return false;
    }
    if (open.empty() || (open.back().isElse && name != "endif")) {
        throw SourceFault{line, fmt::format("#{} has no #if to belong to", name)};
    }
    Branch& branch = open.back();
    if (name == "endif") {
        open.pop_back();
    } else {
        branch.isElse = name == "else";
        branch.isActive = !branch.wasTaken && (branch.isElse || holds(name, rest, line));
        branch.wasTaken = branch.wasTaken || branch.isActive;
    }
    return true;
}

bool Preprocessor::holds(std::string_view name, Tokens rest, int line) {
    for (const PreprocessingToken& token : rest) {
        if (token.kind == Token::Kind::Word && token.text != "defined") {
            overridable.emplace(token.text);
            noteTested(token.text, name == "if" || name == "elif");
        }
        if (overrides_.contains(token.text) && !defines(token.text)) {
            flush(line);
            setMacro(token.text, {});
        }
    }
    if (name == "if" || name == "elif") {
        return conditionHolds(expander_.expand(rest, true), line);
    }
    if (rest.empty()) {
        throw SourceFault{line, fmt::format("#{} needs the name of a macro", name)};
    }
    return defines(rest.front().text) == (name == "ifdef");
}

void Preprocessor::runDirective(std::string_view name, Tokens rest, int line) {
    const std::string_view operand = rest.empty() ? "" : rest.front().text;
    if (name == "define") {
        runDefine(rest, line);
    } else if (name == "undef") {
        expander_.macros.erase(operand);
    } else if (name == "include") {
        runInclude(rest, line);
    } else if (name == "version") {
        const std::string& version = source.version = spelling(rest);
        setMacro("__VERSION__", {std::nullopt, tokensOf(operand)});
        expander_.macros.erase("GL_ES");
        if (version == "100" || version.ends_with(" es")) {
            setMacro("GL_ES", {std::nullopt, tokensOf("1")});
        }
    } else if (name == "extension") {
        // The extensions of WebGL 1 are part of later versions.
        const bool isCore =
            operand == "GL_OES_standard_derivatives" || operand == "GL_EXT_shader_texture_lod";
        source.extensions += isCore ? "" : "#extension " + spelling(rest) + "\n";
    } else if (name == "pragma") {
        runPragma(rest, line);
    } else if (name == "error") {
        throw SourceFault{line, "#error " + spelling(rest)};
    } else if (name != "line" && std::ranges::none_of(hostDirectives, [&](const std::string& start) {
                   return name.starts_with(start);
               })) {
        throw SourceFault{line, fmt::format("unknown directive #{}", name)};
    }
}

void Preprocessor::runPragma(Tokens rest, int line) {
    const std::string_view name = rest.empty() ? "" : rest.front().text;
    if (name == "once") {
        includedOnce_.insert(open_.back().identity);
    } else if (name == "stage" && !stage.empty()) {
        isInOtherStage_ = rest.back().text != stage;
    } else if (name == "include_optional") {
        try {
            findInclude(spelling(rest.subspan(1)), open_);
        } catch (const InputError&) {
            return;
        }
        runInclude(rest.subspan(1), line);
    }
}

void Preprocessor::runDefine(Tokens rest, int line) {
    if (rest.empty() || rest.front().kind != Token::Kind::Word) {
        throw SourceFault{line, "#define needs the name of a macro"};
    }
    Macro macro;
    std::size_t at = 1;
    if (rest.size() > 1 && rest[1].text == "(" && !rest[1].followsSpace) {
        macro.parameters.emplace();
        for (++at; at < rest.size() && rest[at].text != ")"; ++at) {
            if (at % 2 == 0 && rest[at].kind == Token::Kind::Word) {
                macro.parameters->push_back(rest[at].text);
            } else if (at % 2 == 0 || rest[at].text != ",") {
                break;
            }
        }
        if (at == rest.size() || rest[at++].text != ")") {
            throw SourceFault{line, "a macro's parameters are names between commas, in brackets"};
        }
    }
    macro.body.assign(rest.begin() + static_cast<std::ptrdiff_t>(at), rest.end());
    setMacro(rest.front().text, std::move(macro));
}

void Preprocessor::setMacro(std::string_view name, Macro macro) {
    overridable.emplace(name);
    if (const auto given = overrides_.find(name); given != overrides_.end()) {
        if (given->second == kUndefined) {
            return;
        }
        // Otherwise 2 in place of 2.0 would turn a division into one of integers.
        const bool lacksPoint =
            isFloatLiteral(macro.body) && given->second.find_first_not_of("-0123456789") == std::string::npos;
        macro.body = tokensOf(given->second + (lacksPoint ? ".0" : ""));
    }
    expander_.macros[name] = std::move(macro);
}

void Preprocessor::noteTested(std::string_view name, bool isByValue) {
    if (const auto macro = expander_.macros.find(name);
        isByValue && macro != expander_.macros.end() && macro->second.body.size() == 1) {
        testedNumbers.insert(macro->second.body.front().spelling);
    }
}

bool Preprocessor::includesForTheFirstTime(const IncludedFile& file) {
    std::string chain;
    bool isOpen = false;
    for (const IncludedFile& open : open_) {
        chain += open.name + " -> ";
        isOpen = isOpen || open.identity == file.identity;
    }
    if (isOpen) {
        throw InputError("include cycle: " + chain + file.name);
    }
    return everIncluded_.insert(file.identity).second;
}

void Preprocessor::runInclude(Tokens rest, int line) {
    IncludedFile file;
    std::string text;
    try {
        file = findInclude(spelling(rest), open_);
        if (library_ && !includesForTheFirstTime(file)) {
            return;
        }
        text = file.isOnDisk ? readShaderText(pathFromUtf8(file.name))
               : library_    ? library_(file.name)
                             : std::string(*embeddedFile(file.name));
    } catch (const InputError& error) {
        throw SourceFault{line, error.what()};
    }
    // Files without guards that each include the next one twice would never end.
    constexpr std::size_t kLeastCharge = 1024;
    bytesRead_ += std::max(text.size(), kLeastCharge);
    if (bytesRead_ > 4 * limits::kShaderBytes) {
        throw SourceFault{line, fmt::format("the includes add up to more than the limit of {} MiB",
                                            4 * limits::kShaderBytes >> 20)};
    }
    if (file.isOnDisk) {
        includes.push_back(pathFromUtf8(file.name));
    }
    if (!includedOnce_.contains(file.identity)) {
        read({file.name, text}, file);
    }
}

void Preprocessor::flush(int end) {
    TokenList tokens = expander_.expand(waiting_);
    waiting_.clear();
    for (PreprocessingToken& token : tokens) {
        if (token.text == "__LINE__") {
            token.text = names_.emplace_back(std::to_string(lines_[token.line].origin.number));
        } else if (token.text.front() == '#' || token.text.front() == '"' ||
                   static_cast<unsigned char>(token.text.front()) > '~') {
            throw SourceFault{token.line, "this line has a character that GLSL allows only in a comment"};
        }
    }
    for (auto first = tokens.begin(); first != tokens.end();) {
        const auto last =
            std::find_if(first, tokens.end(), [&](const auto& token) { return token.line != first->line; });
        writeComments(first->line);
        writeLine(first->line, {first, last});
        first = last;
    }
    writeComments(end);
}

void Preprocessor::writeComments(int end) {
    while (nextLine_ < end) {
        const Line& line = lines_[nextLine_];
        const bool partsCode =
            trim(line.origin.text).empty() && !(flags_ && line.isSkipped) && !source.text.ends_with("\n\n");
        if (partsCode || !line.comment.empty()) {
            writeLine(nextLine_, {});
        } else {
            ++nextLine_;
        }
    }
}

void Preprocessor::writeLine(int line, Tokens tokens) {
    const auto& [origin, comment, isSkipped] = lines_[line];
    if (!tokens.empty() || !comment.empty()) {
        source.text.append(origin.text, 0, origin.text.find_first_not_of(" \t"));
        spell(tokens, source.text, source.origins);
    }
    if (!comment.empty()) {
        const std::string_view code = std::string_view(origin.text).substr(0, origin.text.find("//"));
        const std::size_t gap = flags_ ? code.size() - code.find_last_not_of(' ') - 1 : 2;
        source.text.append(tokens.empty() ? 0 : gap, ' ').append("//").append(comment);
    }
    source.text += '\n';
    source.lines.push_back(origin);
    nextLine_ = line + 1;
}

}  // namespace shadelab::glsl

std::string shadelab::UserSource::laterVersion() const {
    const bool isEs = version.ends_with(" es");
    const double number = parseNumber(split(version, ' ').front()).value_or(0);
    return number > (isEs ? 300 : 330) ? fmt::format("{} {}", number, isEs ? "es" : "core") : "";
}
