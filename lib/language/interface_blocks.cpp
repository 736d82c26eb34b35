#include "language/interface_blocks.hpp"

#include <fmt/core.h>

#include <span>

#include "core/error.hpp"
#include "language/text_edits.hpp"

namespace shadelab::glsl {
namespace {

class BlockFlattener {
public:
    BlockFlattener(const UserSource& source, bool makesNoStructs)
        : source_(source),
          makesNoStructs_(makesNoStructs),
          tokens_(tokenize(source.text)),
          edits_(source.text) {}

    Renames written;

    std::string result() {
        std::size_t start = 0;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (isBlockAt(at)) {
                at = flatten(start, at);
            } else if (textAt(at) == "{") {
                at = closerOf(at);
            }
            start = textAt(at) == ";" || textAt(at) == "}" ? at + 1 : start;
        }
        for (std::size_t at = 0; at + 2 < tokens_.size() && !flat_.empty(); ++at) {
            const auto member = textAt(at + 1) == "." && !tokens_[at].isMember
                                    ? flat_.find(fmt::format("{}.{}", textAt(at), textAt(at + 2)))
                                    : flat_.end();
            if (member != flat_.end()) {
                edits_.erase(textAt(at), textAt(at + 1));
                edits_.replace(textAt(at + 2), member->second);
            }
        }
        return edits_.result();
    }

private:
    [[nodiscard]] std::string_view textAt(std::size_t at) const {
        return at < tokens_.size() ? tokens_[at].text : "";
    }

    [[nodiscard]] std::size_t closerOf(std::size_t at) const {
        for (int depth = 0; at < tokens_.size() && (depth += nesting(textAt(at))) > 0;) {
            ++at;
        }
        return at;
    }

    [[nodiscard]] bool isBlockAt(std::size_t at) const {
        const std::string_view word = textAt(at);
        return (word == "uniform" || word == "in" || word == "out" || word == "buffer") &&
               textAt(at + 2) == "{" && textAt(at + 1) != "struct" && closerOf(at + 2) + 1 < tokens_.size();
    }

    /// `start` is the first of its qualifiers. Returns its last token.
    std::size_t flatten(std::size_t start, std::size_t keyword) {
        const std::string storage(textAt(keyword));
        const std::string_view block = textAt(keyword + 1);
        const std::size_t close = closerOf(keyword + 2);
        const std::string_view instance =
            tokens_[close + 1].kind == Token::Kind::Word ? textAt(close + 1) : "";
        const std::size_t last = std::min(close + (instance.empty() ? 1 : 2), tokens_.size() - 1);
        const bool isStruct = storage == "uniform" && !instance.empty() && !makesNoStructs_;
        if (storage == "buffer" || (!isStruct && textAt(last) != ";")) {
            throw InputError(
                faultAt(source_.lineAt(static_cast<std::size_t>(block.data() - source_.text.data())),
                        storage == "buffer" ? "the lab supplies no storage buffers"
                                            : "the lab supplies no arrays of blocks"));
        }
        if (block == "gl_PerVertex") {
            edits_.erase(textAt(start), textAt(last));
            return last;
        }
        if (isStruct) {
            edits_.erase(textAt(start), textAt(keyword));
            edits_.insertBefore(block, "struct ");
            edits_.insertAfter(textAt(close), fmt::format("; uniform {} ", block));
        } else {
            edits_.erase(textAt(start), textAt(keyword + 2));
            edits_.erase(textAt(close), textAt(last));
        }
        for (std::size_t at = keyword + 3; at < close; ++at) {
            at = eraseQualifiers(at, storage);
            edits_.insertBefore(textAt(at), isStruct ? "" : storage + ' ');
            // The first word is a type or a qualifier, though a size may follow it.
            for (++at; at < close && textAt(at) != ";"; at = textAt(at) == "[" ? closerOf(at) + 1 : at + 1) {
                const bool isName =
                    tokens_[at].kind == Token::Kind::Word && tokens_[at + 1].kind == Token::Kind::Symbol;
                if (isName && !isStruct && !instance.empty()) {
                    const std::string own = fmt::format("{}.{}", instance, textAt(at));
                    std::string plain = prefixedName(textAt(at));
                    // Two blocks may have a member of one name.
                    plain = flat_[own] = storage == "uniform" && !written.contains(plain)
                                             ? plain
                                             : fmt::format("{}_{}", block, textAt(at));
                    written[plain] = own;
                    edits_.replace(textAt(at), plain);
                }
            }
        }
        return last;
    }

    /// Returns the first token that is left.
    std::size_t eraseQualifiers(std::size_t at, std::string_view storage) {
        while (textAt(at) == storage || (textAt(at) == "layout" && textAt(at + 1) == "(")) {
            const std::size_t last = textAt(at) == storage ? at : closerOf(at + 1);
            edits_.erase(textAt(at), textAt(last));
            at = last + 1;
        }
        return at;
    }

    const UserSource& source_;
    bool makesNoStructs_;
    std::vector<Token> tokens_;
    TextEdits edits_;
    Renames flat_;  ///< From "instance.member".
};

}  // namespace

Renames flattenInterfaceBlocks(UserSource& source, bool makesNoStructs) {
    BlockFlattener flattener(source, makesNoStructs);
    std::string text = flattener.result();
    Renames written = std::move(flattener.written);
    source.text = std::move(text);
    return written;
}

}  // namespace shadelab::glsl
