#include "language/syntax/emitter.hpp"

#include <cctype>
#include <tuple>

#include "core/text.hpp"

namespace shadelab::glsl {
namespace {

TextRange endOf(const TextRange& range) {
    return {range.text, range.end, range.end};
}

bool endsInWord(std::string_view text) {
    return !text.empty() &&
           (std::isalnum(static_cast<unsigned char>(text.back())) != 0 || text.back() == '_');
}

/// Whether the block declares another variable of this one's name.
bool hides(const Node& block, const Variable& variable) {
    return std::ranges::any_of(block.children, [&](const Node* statement) {
        return statement->kind == Node::Kind::Declaration &&
               std::ranges::any_of(statement->children, [&](const Node* declarator) {
                   return declarator->text == variable.name && declarator->variable != &variable;
               });
    });
}

}  // namespace

/// What all branches have in common.
struct Emitter::Output {
    std::vector<std::string_view> texts;
    int sharedTexts = 0;
    std::optional<Names> words;  ///< Found when first needed.
    Names newNames;
    std::vector<std::pair<TextRange, std::string>> declarations;
    std::multimap<std::pair<TextRange, std::size_t>, std::string> initializations;
};

bool Emitter::OuterFirst::operator()(const TextRange& a, const TextRange& b) const {
    return std::tuple(a.text, a.begin, a.begin != a.end, b.end) <
           std::tuple(b.text, b.begin, b.begin != b.end, a.end);
}

Emitter::Emitter(const Program& program) : Emitter({program.text}, 0) {
    program_ = &program;
}

Emitter::Emitter(std::vector<std::string_view> texts, std::size_t sharedTexts)
    : output_(std::make_shared<Output>(Output{std::move(texts), static_cast<int>(sharedTexts)})) {}

Emitter Emitter::over(const Program& program, const UserSource& source, bool inMacro) const {
    Emitter other = *this;
    if (&program != program_ || source_ != nullptr) {
        other.program_ = &program;
        other.source_ = &source;
        other.inMacro_ = inMacro;
    }
    return other;
}

Emitter Emitter::branch() const {
    Emitter other = *this;
    other.changes_ = std::make_shared<Changes>(*changes_);
    return other;
}

TextRange Emitter::rangeOf(std::size_t token) const {
    if (source_ != nullptr) {
        return originOf(*program_, *source_, token).spelling;
    }
    const auto begin = static_cast<std::uint32_t>(program_->offsetOf(token));
    return {0, begin, begin + static_cast<std::uint32_t>(program_->tokens[token].text.size())};
}

TextRange Emitter::rangeOf(const Node& node) const {
    return source_ != nullptr
               ? glsl::rangeOf(*program_, *source_, node.first, node.last).value_or(TextRange())
               : TextRange{0, rangeOf(node.first).begin, rangeOf(node.last).end};
}

std::string_view Emitter::original(const TextRange& range) const {
    return output_->texts.at(static_cast<std::size_t>(range.text))
        .substr(range.begin, range.end - range.begin);
}

std::string_view Emitter::lineBefore(const TextRange& range) const {
    const std::string_view before = original({range.text, 0, range.begin});
    return before.substr(before.rfind('\n') + 1);
}

std::optional<std::string_view> Emitter::restOfOwnLine(const TextRange& range) const {
    std::string_view rest = output_->texts[range.text].substr(range.end);
    rest = rest.substr(0, rest.find('\n'));
    const bool isOwn = source_ != nullptr && trim(lineBefore(range)).empty() &&
                       !trim(original({range.text, 0, range.begin})).ends_with('\\') &&
                       (trim(rest).empty() || trim(rest).starts_with("//")) && !rest.ends_with('\\');
    return isOwn ? std::optional(rest) : std::nullopt;
}

std::string Emitter::renderFrom(const Changes& changes, Changes::const_iterator change,
                                const TextRange& range) const {
    std::string text;
    std::uint32_t copied = range.begin;
    while (change != changes.end() && range.holds(change->first) && change->first.begin < range.end) {
        const TextRange inner = change->first;
        text.append(original({range.text, copied, inner.begin})).append(render(changes, inner));
        copied = inner.end;
        change = inner.begin == inner.end ? std::next(change) : changes.lower_bound(endOf(inner));
    }
    return text.append(original({range.text, copied, range.end}));
}

std::string Emitter::render(const Changes& changes, const TextRange& range) const {
    static const Change unchanged;
    const auto found = changes.find(range);
    const Change& own = found != changes.end() ? found->second : unchanged;
    return own.before +
           (own.replacement ? *own.replacement : renderFrom(changes, changes.upper_bound(range), range)) +
           own.after;
}

Code Emitter::code(const Node& node) const {
    const TextRange range = rangeOf(node);
    if (range.text < 0) {
        return {spellingOf(*program_, node), precedenceOf(node)};
    }
    const auto own = changes_->find(range);
    return {render(*changes_, range), own != changes_->end()
                                          ? own->second.precedence.value_or(precedenceOf(node))
                                          : precedenceOf(node)};
}

std::string Emitter::result(int text) const {
    Changes changes = *changes_;
    for (const auto& [place, declarations] : output_->declarations) {
        changes[place].after += declarations;
    }
    for (const auto& [order, statement] : output_->initializations) {
        changes[order.first].before += statement;
    }
    // One byte more, for what is added at the very end.
    const TextRange whole{text, 0, static_cast<std::uint32_t>(output_->texts[text].size() + 1)};
    return renderFrom(changes, changes.lower_bound({text, 0, 0}), whole);
}

bool Emitter::hasChangesIn(const Node& node) const {
    const auto change = changes_->lower_bound(rangeOf(node));
    return change != changes_->end() && rangeOf(node).holds(change->first);
}

void Emitter::replace(const Node& node, const Code& code) {
    const TextRange range = rangeOf(node);
    const std::string_view old = original(range);
    const Precedence least = node.isStatement() ? Precedence::Sequence
                             : inMacro_         ? std::max(precedenceOf(node), precedenceAround(node))
                                                : precedenceAround(node);
    std::string text = code.textAt(least);
    if (text.empty() && old.find('\n') == std::string_view::npos && restOfOwnLine(range)) {
        text = "// " + std::string(old);
    }
    text.insert(0, endsInWord(lineBefore(range)) ? " " : "");
    for (auto lines = std::ranges::count(old, '\n') - std::ranges::count(text, '\n');
         source_ == nullptr && lines > 0; --lines) {
        text += '\n';
    }
    (*changes_)[range] = {.replacement = std::move(text),
                          .precedence = code.precedence < least ? Precedence::Postfix : code.precedence};
}

void Emitter::wrap(const Node& node, const std::string& before, const std::string& after) {
    Change& change = (*changes_)[rangeOf(node)];
    change.before.insert(0, before);
    change.after += after;
}

void Emitter::surround(const Node& statement, const std::string& before, const std::string& after) {
    const bool isAlone = statement.parent->kind != Node::Kind::Block;
    wrap(statement, (isAlone ? "{ " : "") + before + " ", " " + after + (isAlone ? " }" : ""));
}

void Emitter::runFirst(const Node& statement, const std::string& statements) {
    if (statement.kind == Node::Kind::Block) {
        appendToToken(statement.first, " " + statements);
    } else {
        surround(statement, statements, "");
    }
}

void Emitter::runLast(const Node& statement, const std::string& statements, const Variables& reads) {
    const auto isHidden = [&](const Variable* variable) { return hides(statement, *variable); };
    if (statement.kind != Node::Kind::Block || std::ranges::any_of(reads, isHidden)) {
        runAfter(statement, statements);
    } else if (source_ != nullptr && !statement.children.empty() &&
               rangeOf(*statement.children.back()).text >= 0) {
        runAfter(*statement.children.back(), statements);
    } else {
        (*changes_)[rangeOf(statement.last)].before += statements + " ";
    }
}

void Emitter::runAfter(const Node& statement, const std::string& statements) {
    const TextRange range = rangeOf(statement);
    if (statement.parent->kind != Node::Kind::Block) {
        wrap(statement, "{ ", " " + statements + " }");
    } else if (const std::optional<std::string_view> rest = restOfOwnLine(range)) {
        const auto end = range.end + static_cast<std::uint32_t>(rest->size());
        (*changes_)[{range.text, end, end}].after += "\n" + std::string(lineBefore(range)) + statements;
    } else {
        (*changes_)[endOf(range)].after += " " + statements;
    }
}

void Emitter::replaceToken(std::size_t token, std::string text) {
    (*changes_)[rangeOf(token)].replacement = std::move(text);
}

void Emitter::eraseTokens(std::size_t first, std::size_t end) {
    for (std::size_t token = first; token < end; ++token) {
        replaceToken(token, "");
    }
}

void Emitter::appendToToken(std::size_t token, const std::string& text) {
    (*changes_)[rangeOf(token)].after += text;
}

std::string Emitter::fitToLines(const std::string& declarations) const {
    if (source_ != nullptr) {
        return declarations;
    }
    std::string line = withoutComments(declarations);
    std::ranges::replace(line, '\n', ' ');
    return line;
}

void Emitter::declareBefore(const Function& function, const std::string& declarations) {
    const std::size_t first = function.definition->first;
    TextRange start = source_ != nullptr ? originOf(*program_, *source_, first).use : rangeOf(first);
    while (source_ != nullptr && start.begin > 0 && lineBefore(start).empty() &&
           lineBefore({start.text, start.begin - 1}).starts_with("//")) {
        start.begin -= static_cast<std::uint32_t>(lineBefore({start.text, start.begin - 1}).size()) + 1;
    }
    start.end = start.begin;
    std::string text = fitToLines(declarations);
    for (auto& [place, known] : output_->declarations) {
        if (known == text && (place.text == start.text || place.text < output_->sharedTexts)) {
            place = std::min(place, start);
            return;
        }
    }
    output_->declarations.emplace_back(start, std::move(text));
}

void Emitter::declareAfter(const Function& function, const std::string& declarations) {
    (*changes_)[endOf(rangeOf(*function.definition))].before += fitToLines(declarations);
}

void Emitter::initializeIn(const Function& entry, const Node& origin, const std::string& statement) {
    output_->initializations.emplace(std::pair(endOf(rangeOf((*entry.definition)[0].first)), origin.index),
                                     fitToLines("\n    " + statement));
}

std::string Emitter::unusedName(std::string_view stem) const {
    if (!output_->words) {
        Names& words = output_->words.emplace();
        for (const std::string_view text : output_->texts) {
            words.merge(wordsIn(text));
        }
    }
    // An included file has names too.
    const auto isTaken = [&](const std::string& name) {
        return output_->words->contains(name) || output_->newNames.contains(name) ||
               std::ranges::count(program_->functions, name, &Function::name) > 0;
    };
    std::string name(stem);
    for (int number = 2; isTaken(name); ++number) {
        name = std::string(stem) + std::to_string(number);
    }
    return name;
}

std::string Emitter::newName(std::string_view stem) {
    return *output_->newNames.insert(unusedName(stem)).first;
}

std::string spellingOf(const Program& program, const Node& node) {
    std::string text;
    for (std::size_t token = node.first; token <= node.last; ++token) {
        const std::string_view word = program.tokens[token].text;
        const bool touches =
            token == node.first ||
            program.tokens[token - 1].text.data() + program.tokens[token - 1].text.size() == word.data();
        text.append(touches ? "" : " ").append(word);
    }
    return text;
}

}  // namespace shadelab::glsl
