#include "tune/source/edit_sites.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "tune/source/site_selection.hpp"
#include "tune/source/stand_ins.hpp"

namespace shadelab {
namespace {

using SiteKind = EditSite::Kind;
using Syntax = glsl::Node::Kind;

constexpr double kLeastLoopShare = 0.03;
constexpr double kLeastTermShare = 0.01;
constexpr double kLeastCallShare = 0.003;
/// What holds more than this is the picture itself.
constexpr double kMostTermShare = 0.85;

bool isSmallFloat(const glsl::Type& type) {
    return type.isFloating() && !type.isMatrix() && type.rows <= 3;
}

bool isSum(const glsl::Node& node) {
    return (node.kind == Syntax::Binary || node.kind == Syntax::Assign) &&
           (node.text.starts_with('+') || node.text.starts_with('-'));
}

/// As in fract(sin(x) * 43758.5), which any error changes wholly.
bool makesHash(const glsl::Node& call) {
    const auto isLarge = [](const glsl::Node* factor) { return factor->scalarValue().value_or(0) > 100; };
    return call.parent->text == "*" && std::ranges::any_of(call.parent->children, isLarge);
}

bool isCostlyCall(const glsl::Node& node) {
    constexpr int kCostly = 18;
    return node.kind == Syntax::Call &&
           (node.function->definition != nullptr || node.function->operations >= kCostly) && !makesHash(node);
}

/// The E of `x += E`, `x *= E`, `x = x + E` or `x = mix(x, c, E)`.
const glsl::Node* weightOf(const glsl::Node& assignment) {
    if (assignment.text != "=") {
        return isSum(assignment) || assignment.text == "*=" ? &assignment[1] : nullptr;
    }
    const glsl::Node& value = glsl::ungrouped(assignment[1]);
    const bool accumulates = isSum(value) || (value.kind == Syntax::Call && value.text == "mix");
    return accumulates && glsl::rootVariable(value[0]) == glsl::rootVariable(assignment[0])
               ? value.children.back()
               : nullptr;
}

class SiteFinder {
public:
    SiteFinder(const UserCode& code, const NodeTable& runs)
        : code_(code), runs_(runs), shares_(attribute(code, runs).inclusive) {}

    std::vector<EditSite> find(std::size_t most) {
        for (index_ = 0; index_ < code_.units.size(); ++index_) {
            for (const glsl::Node* node : unit().usage->nodes()) {
                if (node->kind == Syntax::Loop && shareOf(*node) > kLeastLoopShare) {
                    addLoop(*node);
                }
                addTerm(*node);
            }
            addCopies();
            addHoists();
        }
        addNumberOccurrences();
        return largestSites(code_, sites_, most);
    }

private:
    [[nodiscard]] const CodeUnit& unit() const { return code_.units[index_]; }
    [[nodiscard]] double shareOf(const glsl::Node& node) const { return shares_[index_][node.index]; }

    [[nodiscard]] bool isWrittenIn(const std::optional<TextRange>& range,
                                   const glsl::Function* function) const {
        const std::optional<TextRange> whole =
            function != nullptr ? unit().rangeOf(*function->definition) : std::nullopt;
        return range && whole && whole->holds(*range);
    }

    /// Nothing if the node's text cannot be edited.
    std::optional<std::size_t> add(SiteKind kind, const glsl::Node& node, double share,
                                   const glsl::Variable* variable = nullptr) {
        const bool isToken =
            kind == SiteKind::Number || kind == SiteKind::StandIn || kind == SiteKind::Specialize;
        const std::optional<TextRange> range =
            isToken ? unit().originOf(node.first).spelling : unit().rangeOf(node);
        const bool erases = kind == SiteKind::Constant || kind == SiteKind::Skip ||
                            kind == SiteKind::Stride || kind == SiteKind::Hoist;
        if (!range || range->text < 0 ||
            (erases && textOf(code_, *range).find('#') != std::string_view::npos)) {
            return std::nullopt;
        }
        const auto [found, isNew] =
            indices_.try_emplace({kind, *range, variable != nullptr ? variable->name : ""}, sites_.size());
        if (isNew) {
            const double neutral = kind == SiteKind::Number ? *node.scalarValue()
                                   : kind == SiteKind::Stride || kind == SiteKind::Weight ? 1
                                                                                          : 0;
            sites_.push_back({.kind = kind, .range = *range, .neutral = neutral, .variable = variable});
        }
        EditSite& site = sites_[found->second];
        if (std::ranges::none_of(site.occurrences,
                                 [&](const EditSite::Occurrence& known) { return known.node == &node; })) {
            site.occurrences.push_back({index_, &node});
            site.share += share;
        }
        site.share = std::max(site.share, share);
        site.hasVersions =
            kind != SiteKind::Number && site.occurrences.size() == 1 && isWrittenIn(range, node.owner);
        return found->second;
    }

    /// The literals that an expression is made from, also through variables that are set once, and arguments.
    void addNumbersIn(const glsl::Node& node, double share, int depth = 0) {
        constexpr int kDeepest = 3;
        const double least = node.type.base == glsl::Type::Base::Float ? 0 : 1;
        if (node.kind == Syntax::Literal && node.scalarValue().value_or(0) > least) {
            add(SiteKind::Number, node, share);
        } else if (node.kind == Syntax::Name && depth < kDeepest && node.type.isScalar()) {
            if (const glsl::Node* value = unit().usage->onlyValueOf(*node.variable)) {
                addNumbersIn(*value, share, depth + 1);
            }
            for (std::size_t index = 0; node.owner != nullptr && index < node.owner->parameters.size();
                 ++index) {
                for (const glsl::Node* call : unit().usage->callsOf(*node.owner)) {
                    if (node.owner->parameters[index] == node.variable && (*call)[index].isConstant) {
                        addNumbersIn((*call)[index], std::min(share, shareOf(*call)), depth + 1);
                    }
                }
            }
        } else if (node.type.isScalar() && node.kind != Syntax::Member && node.kind != Syntax::Index &&
                   !glsl::callsUsersFunction(node)) {
            for (const glsl::Node* child : node.children) {
                addNumbersIn(*child, share, depth);
            }
        }
    }

    void addNumberOccurrences() {
        for (index_ = 0; index_ < code_.units.size(); ++index_) {
            for (const glsl::Node* node : unit().program->nodes) {
                const TextRange range =
                    node->kind == Syntax::Literal ? unit().originOf(node->first).spelling : TextRange();
                const bool isReached = node->owner == nullptr || node->owner == unit().entry ||
                                       !unit().usage->callsOf(*node->owner).empty();
                if (isReached && indices_.contains({SiteKind::Number, range, ""})) {
                    sites_[*add(SiteKind::Number, *node, 0)].needsCompiling |=
                        unit().preprocessor->testedNumbers.contains(range);
                }
            }
        }
    }

    void addLoop(const glsl::Node& loop) {
        const glsl::Usage& usage = *unit().usage;
        const double share = shareOf(loop);
        const std::optional<glsl::CountedLoop> counted = usage.counted(loop);
        std::vector<const glsl::Node*> exits = usage.exitsOf(loop);
        const bool endsEarly =
            !exits.empty() || !counted || counted->bound->parent != &loop[glsl::kLoopCondition];
        std::optional<std::size_t> bound =
            counted ? add(SiteKind::Bound, *counted->bound, share) : std::nullopt;
        exits.push_back(&loop[glsl::kLoopCondition]);
        for (const glsl::Node* condition : exits) {
            addNumbersIn(*condition, share);
        }

        std::vector<std::size_t> weights;
        std::vector<std::size_t> corrections;
        for (const glsl::Node* node : unit().program->subtree(loop)) {
            const glsl::Node* weight =
                node->kind == Syntax::Assign && node->type.isFloating() ? weightOf(*node) : nullptr;
            const glsl::Variable* sum = weight != nullptr ? glsl::rootVariable((*node)[0]) : nullptr;
            if (sum == nullptr || weight->type.isMatrix() ||
                glsl::isDeclaredIn(*sum, loop[glsl::kLoopBody]) || (counted && sum == counted->counter)) {
                continue;
            }
            if (const std::optional<std::size_t> site = add(SiteKind::Weight, *weight, share)) {
                weights.push_back(*site);
                sites_[*site].mayEndLoop |= endsEarly;
            }
            if (endsEarly && isSum(*node)) {
                addNumbersIn(*weight, share / 2);
            }
            if (node->text != "*=" && isReadAfter(*sum, loop) && isSmallFloat(sum->type) &&
                loop.parent->kind == Syntax::Block) {
                const std::optional<std::size_t> site = add(SiteKind::Correction, loop, share, sum);
                corrections.insert(corrections.end(),
                                   site && std::ranges::count(corrections, *site) == 0 ? 1 : 0,
                                   site.value_or(0));
            }
        }
        addExits(loop);
        addBreak(loop);
        if (bound) {
            const auto inBody = [&](const glsl::Node* mention) {
                return loop[glsl::kLoopBody].holds(*mention);
            };
            const bool isRead = std::ranges::any_of(usage.mentionsOf(*counted->counter), inBody);
            const std::optional<std::size_t> stride = isRead && loop[glsl::kLoopStep].holds(*counted->advance)
                                                          ? add(SiteKind::Stride, *counted->advance, share)
                                                          : std::nullopt;
            const std::optional<std::size_t> endTest = addEndTest(loop, *counted);
            EditSite& site = sites_[*bound];
            site.step = counted->step;
            site.iterations = counted->iterations.value_or(
                std::round(runs_[index_][loop[glsl::kLoopBody].index] / runs_[index_][loop.index]));
            site.stride = stride;
            site.endTest = endTest;
            site.weights = weights;
            site.corrections = corrections;
        }
    }

    // A driver that masks lanes, rather than jumping, goes through the whole body once more to find that it
    // is done.
    std::optional<std::size_t> addEndTest(const glsl::Node& loop, const glsl::CountedLoop& counted) {
        const glsl::Node& body = loop[glsl::kLoopBody];
        const glsl::Node& test = *counted.bound->parent;
        const double iterations = runs_[index_][body.index] / runs_[index_][loop.index];
        const bool isPlain = test[0].variable == counted.counter &&
                             &loop[glsl::kLoopStep] == counted.advance &&
                             !isReadAfter(*counted.counter, loop);
        const double share = shareOf(loop) / (iterations + 1);
        if (!isPlain || share < kLeastTermShare || iterations < 0.6 * counted.iterations.value_or(0) ||
            body.children.empty()) {
            return std::nullopt;
        }
        return add(SiteKind::EndTest, body.kind == Syntax::Block ? *body.children.back() : body, share,
                   counted.counter);
    }

    [[nodiscard]] bool isWorthHoisting(const glsl::Node& node, const std::vector<bool>& isInvariant) const {
        const bool isWhole =
            isInvariant[node.index] && node.parent != nullptr && !isInvariant[node.parent->index];
        return isWhole && !node.isConstant && !node.mustBeConstant && node.type.isFloating() &&
               !node.children.empty() && shareWithInputs(node) > kLeastCallShare;
    }

    void addHoists() {
        const std::vector<bool> isInvariant = unit().usage->frameInvariants();
        const int entryText = unit().originOf(unit().entry->nameToken).use.text;
        for (const glsl::Node* node : unit().usage->nodes()) {
            // A model runs once for each light.
            const bool repeats = code_.shader() == nullptr || runs_[index_][node->index] > 1.5;
            if (!repeats || node->owner == nullptr ||
                unit().originOf(node->owner->nameToken).use.text != entryText) {
                continue;
            }
            if (isWorthHoisting(*node, isInvariant)) {
                add(SiteKind::Hoist, *node, shareWithInputs(*node));
            } else if (glsl::callsUsersFunction(*node) && !isInvariant[node->index] &&
                       shareOf(*node) > kLeastTermShare) {
                addSpecialization(*node, isInvariant);
            }
        }
    }

    /// As for the sine and cosine in rotate(p, iTime). Only for a function without loops or calls of its own,
    /// since the copy takes no other edit.
    void addSpecialization(const glsl::Node& call, const std::vector<bool>& isInvariant) {
        const glsl::Function& function = *call.function;
        const auto body = unit().program->subtree(*function.definition);
        const auto isLarge = [](const glsl::Node* node) {
            return node->kind == Syntax::Loop || glsl::callsUsersFunction(*node);
        };
        if (function.definition->index > call.index || std::ranges::any_of(body, isLarge) ||
            !isWrittenIn(unit().originOf(call.first).spelling, call.owner) ||
            !isWrittenIn(unit().originOf(function.nameToken).spelling, &function)) {
            return;
        }
        std::vector<std::size_t> arguments;
        glsl::Variables fixed;
        for (std::size_t index = 0; index < function.parameters.size(); ++index) {
            const glsl::Variable& parameter = *function.parameters[index];
            if (isInvariant[call[index].index] && !parameter.name.empty() &&
                unit().usage->writesOf(parameter).empty() &&
                (parameter.type.isFloating() || parameter.type.isScalar())) {
                arguments.push_back(index);
                fixed.insert(&parameter);
            }
        }
        // A compiler folds constants by itself.
        if (std::ranges::all_of(arguments, [&](std::size_t index) { return call[index].isConstant; })) {
            return;
        }
        const std::vector<bool> isDecided = unit().usage->frameInvariants(fixed);
        std::vector<const glsl::Node*> decided;
        double share = 0;
        for (const glsl::Node* node : body) {
            if (isWorthHoisting(*node, isDecided) &&
                isWrittenIn(unit().originOf(node->first).spelling, &function) && unit().rangeOf(*node)) {
                decided.push_back(node);
                share += shareWithInputs(*node) * shareOf(call) / shareOf((*function.definition)[0]);
            }
        }
        if (const std::optional<std::size_t> site =
                decided.empty() ? std::nullopt
                                : add(SiteKind::Specialize, call, std::min(share, shareOf(call)))) {
            sites_[*site].fixedArguments = arguments;
            sites_[*site].decided = decided;
        }
    }

    [[nodiscard]] bool isReadAfter(const glsl::Variable& variable, const glsl::Node& loop) const {
        return (variable.passesOut && !glsl::isDeclaredIn(variable, loop)) ||
               std::ranges::any_of(unit().usage->mentionsOf(variable),
                                   [&](const glsl::Node* mention) { return mention->first > loop.last; });
    }

    // Shaders from when loops could not end early idle through their last iterations.
    void addBreak(const glsl::Node& loop) {
        const glsl::Node& body = loop[glsl::kLoopBody];
        for (const glsl::Node* node : unit().program->subtree(body)) {
            const bool holdsBody = node->kind == Syntax::If && node->children.size() == 2 &&
                                   (*node)[1].kind == Syntax::Block && shareOf(*node) > 0.5 * shareOf(loop) &&
                                   node->parent == &body;
            if (holdsBody ||
                (node->kind == Syntax::Continue && glsl::enclosing(*node, Syntax::Loop) == &loop)) {
                add(SiteKind::Break, *node, shareOf(loop) / 2);
            }
        }
    }

    // A distance that a call returns, or a transmittance that only falls, may be near enough to zero.
    void addExits(const glsl::Node& loop) {
        const glsl::Node& body = loop[glsl::kLoopBody];
        for (const glsl::Node* statement :
             body.kind == Syntax::Block ? body.children : std::vector<const glsl::Node*>()) {
            const bool sets =
                (statement->kind == Syntax::Declaration || statement->kind == Syntax::Expression) &&
                !statement->children.empty();
            const glsl::Node* write = sets ? statement->children.back() : nullptr;
            if (write == nullptr || write->type != glsl::Type{glsl::Type::Base::Float} ||
                write->children.empty()) {
                continue;
            }
            const glsl::Variable* variable =
                write->kind == Syntax::Assign ? (*write)[0].variable : write->variable;
            const bool falls =
                (write->text == "*=" && !(*write)[1].isConstant) || write->children.back()->text == "min";
            if (variable != nullptr && !isSum(*write) &&
                (falls || std::ranges::any_of(unit().program->subtree(*write), [](const glsl::Node* node) {
                     return glsl::callsUsersFunction(*node);
                 }))) {
                add(SiteKind::Exit, *body.children.back(), shareOf(loop) / 2, variable);
            }
        }
    }

    /// With that of the variables which only this node reads.
    [[nodiscard]] double shareWithInputs(const glsl::Node& node, int depth = 0) const {
        double share = shareOf(node);
        for (const glsl::Node* inner :
             depth < 4 ? unit().program->subtree(node) : std::span<const glsl::Node* const>()) {
            const glsl::Node* value =
                inner->kind == Syntax::Name ? unit().usage->onlyValueOf(*inner->variable) : nullptr;
            if (value != nullptr && !node.holds(*value)) {
                const std::span<const glsl::Node* const> mentions =
                    unit().usage->mentionsOf(*inner->variable);
                share += mentions.front() == inner && node.holds(*mentions.back())
                             ? shareWithInputs(*value, depth + 1)
                             : 0;
            }
        }
        return share;
    }

    void addTerm(const glsl::Node& node) {
        if (node.isConstant || node.mustBeConstant || node.parent == nullptr) {
            return;
        }
        if (node.kind == Syntax::Call && shareOf(node) > kLeastCallShare && !standInsFor(node).empty() &&
            !makesHash(node)) {
            add(SiteKind::StandIn, node, shareOf(node));
        }
        const glsl::Node& parent = *node.parent;
        const bool isOperand = parent.kind != Syntax::Assign || &parent[1] == &node;
        const bool isTerm =
            isSmallFloat(node.type) && isOperand && node.kind != Syntax::Declarator &&
            (isCostlyCall(node) || parent.kind == Syntax::Declarator || (isSum(parent) && !isSum(node)));
        const bool isOptional =
            (node.kind == Syntax::Expression || node.kind == Syntax::If || node.kind == Syntax::Loop) &&
            parent.kind == Syntax::Block;
        const double share = isTerm || isOptional ? shareWithInputs(node) : 0;
        if (share < kLeastTermShare || share > kMostTermShare) {
            return;
        }
        const glsl::Effects effects = unit().usage->effectsOf(node);
        if (isTerm ? effects.isPure() : !effects.leaves) {
            add(isTerm ? SiteKind::Constant : SiteKind::Skip, node, share);
        }
    }

    /// The function and all that it calls, if their text can be copied and their calls renamed.
    [[nodiscard]] std::set<const glsl::Function*> copyableFrom(const glsl::Function& root,
                                                               const glsl::Function& caller) const {
        std::set<const glsl::Function*> reached = {&root};
        // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile std::views::reverse.
        for (auto node = unit().usage->nodes().rbegin(); node != unit().usage->nodes().rend(); ++node) {
            const glsl::Node& inner = **node;
            const bool names = glsl::callsUsersFunction(inner) || inner.kind == Syntax::Definition;
            if (!names || !reached.contains(inner.owner)) {
                continue;
            }
            const std::size_t name = inner.kind == Syntax::Call ? inner.first : inner.function->nameToken;
            if (!isWrittenIn(unit().originOf(name).spelling, inner.owner) ||
                inner.function->nameToken > std::min(inner.owner->nameToken, caller.nameToken)) {
                return {};
            }
            reached.insert(inner.function);
        }
        return reached;
    }

    void addCopies() {
        constexpr double kLeastCallerShare = 0.05;
        for (const glsl::Function* callee : unit().usage->functions()) {
            std::map<std::size_t, EditSite> byCaller;
            for (const glsl::Node* call :
                 callee->isUsers() ? unit().usage->callsOf(*callee) : std::span<const glsl::Node* const>()) {
                EditSite& site = byCaller[call->owner->nameToken];
                if (const TextRange name = unit().originOf(call->first).spelling;
                    isWrittenIn(name, call->owner) && name == unit().originOf(call->first).use) {
                    site.kind = SiteKind::Copy;
                    site.range = site.occurrences.empty() ? name : site.range;
                    site.occurrences.push_back({index_, call});
                    site.share += shareOf(*call);
                }
            }
            for (auto& [caller, site] : byCaller) {
                const bool isPart =
                    site.share > kLeastCallerShare && site.share < 0.9 * shareOf(*callee->definition);
                site.reaches = isPart ? copyableFrom(*callee, *site.node().owner) : site.reaches;
                if (!site.reaches.empty()) {
                    sites_.push_back(site);
                }
            }
        }
    }

    const UserCode& code_;
    const NodeTable& runs_;
    NodeTable shares_;
    std::size_t index_ = 0;  ///< Of the unit being searched.
    std::vector<EditSite> sites_;
    std::map<std::tuple<SiteKind, TextRange, std::string_view>, std::size_t> indices_;
};

}  // namespace

std::vector<EditSite> findEditSites(const UserCode& code, const NodeTable& runs, std::size_t most) {
    return SiteFinder(code, runs).find(most);
}

SiteSettings neutralSettings(std::span<const EditSite> sites) {
    SiteSettings settings(sites.size());
    for (std::size_t index = 0; index < sites.size(); ++index) {
        settings[index].amounts.fill(sites[index].neutral);
    }
    return settings;
}

std::string valueLiteral(const EditSite& site, const SiteSetting& setting) {
    return glsl::literalOf(site.valueType(), {&setting.value.x, &setting.value.x + site.valueType().rows});
}

double tidied(double value) {
    return std::abs(value) < 1e-30 ? 0 : parseNumber(fmt::format("{:.3g}", value)).value_or(0);
}

}  // namespace shadelab
