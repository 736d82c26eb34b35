#include "rewrite/sites.hpp"

namespace shadelab {

const Rewrite &changeNumber(), &approximate(), &specializeCall(), &breakEarly(), &hoistValue(),
    &replaceByMean(), &dropStatement(), &fewerIterations(), &longerStride(), &scaleTerm(), &correctSum(),
    &exitNearZero(), &testAtEnd();

std::span<const Rewrite* const> rewrites() {
    static const std::array table = {&changeNumber(), &approximate(),   &specializeCall(), &breakEarly(),
                                     &hoistValue(),   &replaceByMean(), &dropStatement(),  &fewerIterations(),
                                     &longerStride(), &scaleTerm(),     &correctSum(),     &exitNearZero(),
                                     &testAtEnd()};
    return table;
}

namespace {

std::ptrdiff_t rowOf(const Site& site) {
    return std::ranges::find(rewrites(), site.rewrite) - rewrites().begin();
}

std::optional<TextRange> rangeFor(const Rewrite& rewrite, const Occurrence& at) {
    return rewrite.traits.editsToken ? at.unit->originOf(at.node->first).spelling
                                     : at.unit->rangeOf(*at.node);
}

/// The nodes, by where their first tokens are written.
using NodesBySpelling = std::multimap<TextRange, Occurrence>;

NodesBySpelling nodesBySpelling(const UserCode& code) {
    NodesBySpelling nodes;
    for (const CodeUnit& unit : code.units) {
        for (const glsl::Node* node : unit.program->nodes) {
            nodes.emplace(unit.originOf(node->first).spelling, Occurrence{&unit, node});
        }
    }
    return nodes;
}

/// What the declaration of a variable makes for another use of the same text.
const glsl::Variable* counterpartOf(const Occurrence& known, const Occurrence& other) {
    const glsl::Variable* found = nullptr;
    for (const glsl::Variable& variable : other.unit->program->variables) {
        if (variable.name == known.variable->name && variable.token <= other.node->last &&
            other.unit->originOf(variable.token).spelling ==
                known.unit->originOf(known.variable->token).spelling) {
            found = &variable;
        }
    }
    return found;
}

/// Lists every node that the site's text stands for. Returns whether the edit holds at them all.
bool completeSite(const UserCode& code, const NodesBySpelling& nodes, Site& site) {
    const Occurrence known = site.first();
    const Rewrite::Traits& traits = site.rewrite->traits;
    site.occurrences.clear();
    for (auto [next, end] = nodes.equal_range(known.unit->originOf(known.node->first).spelling); next != end;
         ++next) {
        Occurrence at = next->second;
        if (at.node->kind != known.node->kind || rangeFor(*site.rewrite, at) != site.range) {
            continue;
        }
        if (glsl::isInitializerList(*at.node)) {
            return false;
        }
        const bool isNumber = traits.editsToken && at.node->kind == glsl::Node::Kind::Literal;
        const glsl::Function* owner = at.node->owner;
        if (owner != nullptr && owner != at.unit->entry && at.code().callsOf(*owner).empty()) {
            // A function that never runs must still compile, which nothing shows for its use of a macro.
            if (isNumber || isWrittenIn(*at.unit, site.range, owner)) {
                continue;
            }
            return false;
        }
        at.variable =
            known.variable == nullptr || at.node == known.node ? known.variable : counterpartOf(known, at);

        if (at.node->type != known.node->type || (at.node->mustBeConstant && !isNumber) ||
            (known.variable != nullptr && at.variable == nullptr) || !site.rewrite->holdsAt(at)) {
            return false;
        }
        site.needsCompiling |= isNumber && at.unit->preprocessor->testedNumbers.contains(site.range);
        site.occurrences.push_back(at);
    }
    std::ranges::stable_sort(site.occurrences, {},
                             [](const Occurrence& at) { return at.unit->originOf(at.node->first).use; });
    site.isInOneFunction = site.occurrences.size() == 1 && !known.node->mustBeConstant &&
                           isWrittenIn(*known.unit, site.range, known.node->owner);
    // A directive would be lost with the code, or be copied into the middle of a line.
    const bool keepsLines = known.node->isStatement() && traits.original == Rewrite::Original::Stays;
    return keepsLines || textOf(code, site.range).find('#') == std::string_view::npos;
}

/// A term is large mostly because it matters, so other edits go before the removal of a term of their size.
double promiseOf(const Site& site) {
    const Rewrite::Traits& traits = site.rewrite->traits;
    return traits.isExact                               ? 1 + site.share
           : traits.original == Rewrite::Original::Goes ? std::min(site.share, 0.2)
                                                        : 2 * site.share;
}

std::vector<Site> findSites(const UserCode& code, std::span<const Counts> counts, const Rewrite& rewrite) {
    std::vector<Site> sites;
    std::map<std::pair<TextRange, std::string_view>, std::size_t> indices;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        for (const Finding& found : rewrite.find(code.units[unit], counts[unit])) {
            const Occurrence at{&code.units[unit], found.node, found.variable};
            const TextRange range = rangeFor(rewrite, at).value_or(TextRange());
            if (range.text < 0) {
                continue;
            }
            const std::string_view name = found.variable != nullptr ? found.variable->name : "";
            const auto [index, isNew] = indices.try_emplace({range, name}, sites.size());
            Site& site = isNew
                             ? sites.emplace_back(Site{&rewrite, range, {at}, 0, found.neutral, found.extent})
                             : sites[index->second];
            site.share =
                &site.node() == found.node ? std::max(site.share, found.share) : site.share + found.share;
        }
    }
    return sites;
}

}  // namespace

EditableCode::EditableCode(const UserCode& userCode, std::span<const Counts> counts, std::size_t most,
                           bool hasFixedInputs)
    : code(&userCode), clones(findClones(userCode, counts, kFunctionVersions - 1)) {
    std::vector<Site> found;
    for (const Rewrite* rewrite : rewrites()) {
        std::ranges::move(findSites(userCode, counts, *rewrite), std::back_inserter(found));
    }
    std::ranges::stable_sort(found, std::greater(), promiseOf);
    const NodesBySpelling nodes = nodesBySpelling(userCode);
    for (Site& site : found) {
        const auto readsHost = [&](const Occurrence& at) {
            // Whatever else is fixed, a preset will meet other games.
            const bool showsGame = code->shader() != nullptr && code->shader()->filtersGame;
            const glsl::Dependencies varied = !hasFixedInputs ? glsl::kOnSetting | glsl::kOnTexel
                                              : showsGame     ? glsl::kOnTexel
                                                              : 0;
            return (at.code().dependenciesOf(*at.node) & varied) != 0;
        };
        if (sites.size() < most && completeSite(userCode, nodes, site) &&
            (!site.rewrite->traits.freezesValue || std::ranges::none_of(site.occurrences, readsHost))) {
            sites.push_back(std::move(site));
        }
    }
}

Settings EditableCode::neutralSettings() const {
    Settings settings(sites.size());
    for (std::size_t index = 0; index < sites.size(); ++index) {
        settings[index].amounts.fill(sites[index].neutral);
    }
    return settings;
}

bool EditableCode::isInVersion(const Site& site, std::size_t version) const {
    return version == 0 || (site.isInOneFunction && version <= clones.size() &&
                            clones[version - 1].functions.contains(site.node().owner));
}

bool EditableCode::isOverridden(const Site& site, const Settings& settings, std::size_t version,
                                Rewrite::Original least) const {
    for (std::size_t index = 0; index < sites.size(); ++index) {
        const Site& outer = sites[index];
        if (outer.rewrite->traits.original >= least && settings[index].amounts[version] != outer.neutral &&
            outer.range.holds(site.range) && (outer.range != site.range || rowOf(site) < rowOf(outer))) {
            return true;
        }
    }
    return false;
}

std::vector<std::string> EditableCode::editedTexts(const Settings& settings) const {
    std::vector<std::string_view> originals;
    for (const CodeText& text : code->texts) {
        originals.emplace_back(text.text);
    }
    const bool hasCommon = code->parts.size() == 1 && !code->shader()->common.text.empty();
    glsl::Emitter out(originals, hasCommon ? 1 : 0);
    write(
        [&](std::size_t site, std::size_t version) {
            const double amount = settings[site].amounts[version];
            return amount == sites[site].neutral ||
                           isOverridden(sites[site], settings, version, Rewrite::Original::Goes)
                       ? std::nullopt
                       : std::optional(Amount(amount, settings[site].value));
        },
        out);
    std::vector<std::string> texts;
    for (std::size_t text = 0; text < originals.size(); ++text) {
        texts.push_back(out.result(static_cast<int>(text)));
    }
    return texts;
}

void EditableCode::write(const AmountOf& amountOf, glsl::Emitter& out, const CodeUnit* unit) const {
    // An edit builds on the code that earlier ones left, so what is inside it or before it goes first.
    std::multimap<std::tuple<int, std::size_t, std::ptrdiff_t, std::ptrdiff_t>,
                  std::pair<std::size_t, Occurrence>>
        order;
    for (std::size_t index = 0; index < sites.size(); ++index) {
        const Site& site = sites[index];
        for (const Occurrence& at : site.occurrences) {
            if (unit == nullptr && &at == &site.first()) {
                order.emplace(std::tuple(site.range.text, site.range.end, -std::ptrdiff_t{site.range.begin},
                                         rowOf(site)),
                              std::pair(index, at));
            } else if (at.unit == unit && !at.node->mustBeConstant) {
                order.emplace(std::tuple(0, at.node->index, 0, rowOf(site)), std::pair(index, at));
            }
        }
    }
    const auto writeVersion = [&](std::size_t version, const Functions& cloned, glsl::Emitter& into) {
        for (const auto& [position, entry] : order) {
            const auto& [index, at] = entry;
            const Site& site = sites[index];
            // An exact edit declares globals, which only code that is written should have.
            const bool isWanted = version == 0 || !site.rewrite->traits.isExact ||
                                  (site.isInOneFunction && cloned.contains(at.node->owner));
            if (const std::optional<Amount> amount = amountOf(index, version); amount && isWanted) {
                glsl::Emitter here =
                    into.over(*at.unit->program, at.unit->source(), site.occurrences.size() > 1);
                site.rewrite->apply(at, *amount, here);
            }
        }
    };
    const glsl::Emitter unedited = out.branch();
    for (std::size_t version = 1; version <= clones.size(); ++version) {
        Functions changed;
        for (std::size_t index = 0; index < sites.size(); ++index) {
            if (amountOf(index, version) != amountOf(index, 0)) {
                changed.insert(sites[index].node().owner);
            }
        }
        if (!changed.empty() && (unit == nullptr || unit == clones[version - 1].unit)) {
            writeClone(
                clones[version - 1], changed, unedited.branch(), out,
                [&](const Functions& cloned, glsl::Emitter& into) { writeVersion(version, cloned, into); });
        }
    }
    writeVersion(0, {}, out);
}

}  // namespace shadelab
