// Writes the sites' settings into the user's own texts. A cheaper copy of a function goes just after it, and
// stand-ins before the first function that calls one.
#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "core/text.hpp"
#include "language/syntax/tree_edits.hpp"
#include "language/text_edits.hpp"
#include "tune/source/edit_sites.hpp"
#include "tune/source/hoisting.hpp"
#include "tune/source/stand_ins.hpp"

namespace shadelab {
namespace {

std::string floatLiteral(double value) {
    return glsl::literalOf({glsl::Type::Base::Float}, {value});
}

class TextWriter {
public:
    TextWriter(const UserCode& code, std::span<const EditSite> sites, const SiteSettings& settings)
        : code_(code), sites_(sites), settings_(settings) {
        for (const CodeText& text : code.texts) {
            edits_.emplace_back(text.text);
            words_.merge(glsl::wordsIn(text.text));
        }
    }

    std::vector<std::string> write() {
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            if (sites_[index].kind == EditSite::Kind::Copy && settings_[index].amounts[0] != 0) {
                writeCopies(sites_[index], static_cast<std::size_t>(settings_[index].amounts[0]));
            }
        }
        for (std::size_t text = 0; text < edits_.size(); ++text) {
            writeSites({static_cast<int>(text), 0, static_cast<std::uint32_t>(code_.texts[text].text.size())},
                       0, edits_[text]);
        }
        writeStandIns();
        writePreambles();
        std::vector<std::string> texts;
        texts.reserve(edits_.size());
        for (glsl::TextEdits& edits : edits_) {
            texts.push_back(edits.result());
        }
        return texts;
    }

private:
    [[nodiscard]] bool isActive(std::size_t site, std::size_t version) const {
        return settings_[site].amounts[version] != sites_[site].neutral;
    }

    /// Whether an edit that removes code takes this site with it. What is put round that code stays.
    [[nodiscard]] bool isRemoved(const EditSite& site, std::size_t version) const {
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            const EditSite& outer = sites_[index];
            const bool staysOutside = outer.range == site.range &&
                                      (site.kind == EditSite::Kind::Weight || site.variable != nullptr);
            if (&outer != &site && outer.removesCode() && isActive(index, version) &&
                outer.range.holds(site.range) && !staysOutside) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] std::string_view lineBefore(const TextRange& range) const {
        const std::string_view before = textOf(code_, {range.text, 0, range.begin});
        return before.substr(before.rfind('\n') + 1);
    }

    /// On a line of its own if the other statement starts one, and after any comment that ends that.
    void appendStatement(const TextRange& after, const std::string& statement, glsl::TextEdits& edits) const {
        std::string_view rest = std::string_view(code_.texts[after.text].text).substr(after.end);
        rest = rest.substr(0, rest.find('\n'));
        const bool hasOwnLines = trim(lineBefore(after)).empty() &&
                                 (trim(rest).empty() || trim(rest).starts_with("//")) &&
                                 !rest.ends_with('\\');
        edits.insertAfter(hasOwnLines ? rest : textOf(code_, after),
                          (hasOwnLines ? "\n" + std::string(lineBefore(after)) : " ") + statement);
    }

    void writeSkip(const TextRange& range, glsl::TextEdits& edits) const {
        const std::string_view text = textOf(code_, range);
        const std::string_view rest = std::string_view(code_.texts[range.text].text).substr(range.end);
        const std::string_view restOfLine = trim(rest.substr(0, rest.find('\n')));
        if (text.find_first_of("\n\\") == std::string_view::npos &&
            (restOfLine.empty() || restOfLine.starts_with("//"))) {
            edits.insertBefore(text, "// ");
        } else {
            edits.replace(text, "");
        }
    }

    [[nodiscard]] std::string boundText(const EditSite& site, double cut) const {
        const std::string_view text = textOf(code_, site.range);
        const glsl::Node& bound = site.node();
        const double change = cut * site.step;
        if (cut != 0 && bound.value && text == bound.text) {
            return glsl::literalOf(bound.type, {*bound.scalarValue() - change});
        }
        return cut == 0 ? std::string(text)
                        : fmt::format("{} {} {}", text, change > 0 ? '-' : '+',
                                      glsl::literalOf(bound.type, {std::abs(change)}));
    }

    void writeWeight(const EditSite& site, double amount, glsl::TextEdits& edits) const {
        const std::string_view text = textOf(code_, site.range);
        const glsl::Node& weight = site.node();
        const bool multiplies = weight.parent->text == "*=";
        const bool isBare = weight.kind == glsl::Node::Kind::Binary ? weight.text == "*" || weight.text == "/"
                                                                    : weight.kind <= glsl::Node::Kind::Unary;
        const std::string factor = floatLiteral(amount);
        edits.insertBefore(text, multiplies ? "mix(" + glsl::literalOf(weight.type, {1}) + ", "
                                            : factor + (isBare ? " * " : " * ("));
        edits.insertAfter(text, multiplies ? ", " + factor + ")" : isBare ? "" : ")");
    }

    void writeEndTest(const EditSite& site, std::size_t version, glsl::TextEdits& edits) const {
        const auto bound =
            std::ranges::find(sites_, static_cast<std::size_t>(&site - sites_.data()), &EditSite::endTest);
        if (bound == sites_.end()) {
            return;
        }
        const glsl::Type& type = site.variable->type;
        const std::string_view comparison = bound->node().parent->text;
        const double stride = bound->step * (bound->stride ? settings_[*bound->stride].amounts[version] : 1);
        const std::string test =
            fmt::format("if ({} {} {} {}{} {}) break;", site.variable->name, stride > 0 ? '+' : '-',
                        glsl::literalOf(type, {std::abs(stride)}), comparison.front() == '<' ? '>' : '<',
                        comparison.ends_with('=') ? "" : "=",
                        boundText(*bound, settings_[bound - sites_.begin()].amounts[version]));
        if (site.node().parent->kind == glsl::Node::Kind::Block) {
            return appendStatement(site.range, test, edits);
        }
        edits.insertBefore(textOf(code_, site.range), "{ ");
        edits.insertAfter(textOf(code_, site.range), " " + test + " }");
    }

    /// Declares what the site works out once, and returns the name that takes its place.
    std::string hoisted(const EditSite& site) {
        const auto [known, isNew] = hoistedNames_.try_emplace(&site);
        if (isNew) {
            const CodeUnit& unit = code_.units[site.unit()];
            const HoistedCode code = hoistedCode(code_, site, words_);
            std::uint32_t first = std::numeric_limits<std::uint32_t>::max();
            for (const EditSite::Occurrence& occurrence : site.occurrences) {
                first = std::min(first, unit.originOf(occurrence.node->owner->definition->first).use.begin);
            }
            const TextRange opening = unit.originOf((*unit.entry->definition)[0].first).use;
            preambles_[{opening.text, first, first}] += code.declarations;
            edits_[opening.text].insertAfter(textOf(code_, opening), code.assignments);
            known->second = code.name;
        }
        return known->second;
    }

    void writeSite(const EditSite& site, const SiteSetting& setting, std::size_t version,
                   glsl::TextEdits& edits) {
        const double amount = setting.amounts[version];
        const std::string_view text = textOf(code_, site.range);
        const glsl::Node& node = site.node();
        switch (site.kind) {
            case EditSite::Kind::Number:
                return edits.replace(text, glsl::literalOf(node.type, {amount}));
            case EditSite::Kind::Bound:
                return edits.replace(text, boundText(site, amount));
            case EditSite::Kind::Stride: {
                const double step = node.children.size() > 1 ? *node[1].scalarValue() : 1;
                return edits.replace(text, fmt::format("{} {}= {}", node[0].text, node.text.front(),
                                                       glsl::literalOf(node.type, {amount * step})));
            }
            case EditSite::Kind::Weight:
                return writeWeight(site, amount, edits);
            case EditSite::Kind::Correction:
                return appendStatement(site.range,
                                       fmt::format("{} {}= {};", site.variable->name, amount == 1 ? '+' : '*',
                                                   valueLiteral(site, setting)),
                                       edits);
            case EditSite::Kind::Exit:
                return appendStatement(
                    site.range,
                    fmt::format("if (abs({}) < {}) break;", site.variable->name, floatLiteral(amount)),
                    edits);
            case EditSite::Kind::Constant: {
                const std::string literal = valueLiteral(site, setting);
                return edits.replace(text, literal.starts_with('-') ? "(" + literal + ")" : literal);
            }
            case EditSite::Kind::Break:
                return node.kind == glsl::Node::Kind::If ? edits.insertAfter(text, " else break;")
                                                         : edits.replace(text, "break;");
            case EditSite::Kind::Skip:
                return writeSkip(site.range, edits);
            case EditSite::Kind::StandIn: {
                const StandIn* standIn = standInsFor(node).at(static_cast<std::size_t>(amount) - 1);
                for (const auto& [unit, call] : site.occurrences) {
                    const TextRange first = code_.units[unit].originOf(call->owner->definition->first).use;
                    StandInsOfText& needed = standIns_[first.text];
                    needed.byRows[call->type.rows].insert(standIn);
                    needed.before = std::min(needed.before, first.begin);
                }
                return edits.replace(text, std::string(standIn->name));
            }
            case EditSite::Kind::Hoist:
            case EditSite::Kind::Specialize:
                return edits.replace(text, hoisted(site));
            case EditSite::Kind::EndTest:
                return writeEndTest(site, version, edits);
            case EditSite::Kind::Copy:
                return;
        }
    }

    void writeSites(const TextRange& within, std::size_t version, glsl::TextEdits& edits) {
        // Inner sites go first, so that what an outer one appends at the same place comes after theirs.
        std::vector<std::size_t> order;
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            if (within.holds(sites_[index].range) && isActive(index, version) &&
                !isRemoved(sites_[index], version)) {
                order.push_back(index);
            }
        }
        std::ranges::stable_sort(order, {}, [&](std::size_t index) {
            return std::pair(sites_[index].range.end - sites_[index].range.begin,
                             sites_[index].kind != EditSite::Kind::Break);
        });
        for (const std::size_t index : order) {
            writeSite(sites_[index], settings_[index], version, edits);
        }
    }

    [[nodiscard]] std::string nameOfCopy(const glsl::Function& function, std::size_t version) const {
        std::string name =
            fmt::format("{}Cheap{}", function.name, version > 1 ? std::to_string(version) : "");
        while (words_.contains(name)) {
            name += "er";
        }
        return name;
    }

    void renameCall(const CodeUnit& unit, const glsl::Node& node, std::size_t version,
                    std::size_t callerVersion, glsl::TextEdits& edits) const {
        const TextRange name =
            unit.originOf(node.kind == glsl::Node::Kind::Call ? node.first : node.function->nameToken)
                .spelling;
        if (!isRemoved({.range = name}, callerVersion)) {
            edits.replace(textOf(code_, name), nameOfCopy(*node.function, version));
        }
    }

    /// Copies each function that the version changes, or that calls one which it does.
    void writeCopies(const EditSite& copy, std::size_t version) {
        const CodeUnit& unit = code_.units[copy.unit()];
        std::set<const glsl::Function*> copied;
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            if (settings_[index].amounts[version] != settings_[index].amounts[0]) {
                copied.insert(sites_[index].node().owner);
            }
        }
        for (const glsl::Function* function : unit.usage->functions()) {
            const auto nodes = unit.program->subtree(*function->definition);
            const auto namesCopy = [&](const glsl::Node* node) { return copied.contains(node->function); };
            if (!copy.reaches.contains(function) || std::ranges::none_of(nodes, namesCopy)) {
                continue;
            }
            copied.insert(function);
            const TextRange range = *unit.rangeOf(*function->definition);
            glsl::TextEdits edits(textOf(code_, range));
            writeSites(range, version, edits);
            std::set<TextRange> renamed;
            for (const glsl::Node* node : nodes) {
                if (namesCopy(node) && renamed.insert(unit.originOf(node->first).spelling).second) {
                    renameCall(unit, *node, version, version, edits);
                }
            }
            edits_[range.text].insertAfter(textOf(code_, range),
                                           fmt::format("\n\n// A cheaper {}(), for {}().\n{}", function->name,
                                                       copy.node().owner->name, edits.result()));
        }
        for (const EditSite::Occurrence& call : copy.occurrences) {
            if (copied.contains(call.node->function)) {
                renameCall(unit, *call.node, version, 0, edits_[copy.range.text]);
            }
        }
    }

    void writeStandIns() {
        // What the Common tab defines, no other tab may define again.
        if (code_.texts.size() > code_.units.size() && standIns_.contains(0)) {
            for (auto other = standIns_.upper_bound(0); other != standIns_.end();
                 other = standIns_.erase(other)) {
                for (auto& [rows, needed] : other->second.byRows) {
                    standIns_[0].byRows[rows].merge(needed);
                }
            }
        }
        for (const auto& [text, needed] : standIns_) {
            if (text < 0) {
                continue;
            }
            std::string& code = preambles_[{text, needed.before, needed.before}];
            for (const auto& [rows, standIns] : needed.byRows) {
                code.append(trim(standInCode(standIns, {glsl::Type::Base::Float, rows}))).append("\n\n");
            }
        }
    }

    // Each goes before the comment that describes its function.
    void writePreambles() {
        for (const auto& [function, code] : preambles_) {
            TextRange start = function;
            for (TextRange above = start; above.begin > 0 && lineBefore(above).empty(); start = above) {
                above.end = --above.begin;
                const std::string_view line = lineBefore(above);
                if (!line.starts_with("//")) {
                    break;
                }
                above.end = above.begin -= static_cast<std::uint32_t>(line.size());
            }
            edits_[start.text].insertBefore(textOf(code_, start), code);
        }
    }

    struct StandInsOfText {
        std::map<int, std::set<const StandIn*>> byRows;
        std::uint32_t before = std::numeric_limits<std::uint32_t>::max();
    };

    const UserCode& code_;
    std::span<const EditSite> sites_;
    const SiteSettings& settings_;
    std::vector<glsl::TextEdits> edits_;
    glsl::Names words_;
    std::map<int, StandInsOfText> standIns_;
    std::map<const EditSite*, std::string> hoistedNames_;
    std::map<TextRange, std::string> preambles_;  ///< By the start of the function that each goes before.
};

}  // namespace

std::vector<std::string> editedTexts(const UserCode& code, std::span<const EditSite> sites,
                                     const SiteSettings& settings) {
    return TextWriter(code, sites, settings).write();
}

}  // namespace shadelab
