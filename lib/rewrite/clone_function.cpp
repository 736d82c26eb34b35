#include "rewrite/clone_function.hpp"

#include <fmt/core.h>

namespace shadelab {
namespace {

/// The token of the name in a call or a definition of the user's, if the node is one.
std::optional<std::size_t> functionNameIn(const glsl::Node& node) {
    return glsl::callsUsersFunction(node)              ? std::optional(node.first)
           : node.kind == glsl::Node::Kind::Definition ? std::optional(node.function->nameToken)
                                                       : std::nullopt;
}

/// Whether its text can be copied to before the caller, and the names in it changed.
bool canClone(const CodeUnit& unit, const glsl::Function& function, const glsl::Function& caller) {
    return std::ranges::all_of(unit.program->subtree(*function.definition), [&](const glsl::Node* node) {
        const std::optional<std::size_t> name = functionNameIn(*node);
        return !name || (isWrittenIn(unit, unit.originOf(*name).spelling, &function) &&
                         node->function->nameToken <= std::min(function.nameToken, caller.nameToken));
    });
}

void addClones(const CodeUnit& unit, const Counts& counts, const glsl::Function& callee,
               std::vector<Clone>& clones) {
    constexpr double kLeastCallerShare = 0.05;
    Functions functions = unit.dataflow->effectsOf(*callee.definition).calls;
    std::erase_if(functions, [](const glsl::Function* function) { return !function->isUsers(); });
    const auto isLoop = [](const glsl::Node* node) { return node->kind == glsl::Node::Kind::Loop; };
    // A function with neither loops nor calls has little to trade, and its calls may be specialized instead.
    if (functions.empty() && std::ranges::none_of(unit.program->subtree(*callee.definition), isLoop)) {
        return;
    }
    functions.insert(&callee);
    std::map<std::size_t, Clone> byCaller;
    for (const glsl::Node* call : unit.dataflow->callsOf(callee)) {
        if (isWrittenIn(unit, unit.originOf(call->first).spelling, call->owner) &&
            unit.originOf(call->first).spelling == unit.originOf(call->first).use) {
            Clone& clone =
                byCaller.try_emplace(call->owner->nameToken, Clone{&unit, {}, functions}).first->second;
            clone.calls.push_back(call);
            clone.share += counts.shareOf(*call);
        }
    }
    for (const auto& [token, clone] : byCaller) {
        const glsl::Function& caller = *clone.calls.front()->owner;
        // Another tab may run a caller in a shared one, where nothing was counted.
        const bool isOwn = unit.originOf(token).use.text == unit.originOf(unit.entry->nameToken).use.text;
        if (isOwn && clone.share > kLeastCallerShare &&
            clone.share < 0.9 * counts.shareOf(*callee.definition) &&
            std::ranges::all_of(functions,
                                [&](const glsl::Function* one) { return canClone(unit, *one, caller); })) {
            clones.push_back(clone);
        }
    }
}

}  // namespace

bool isWrittenIn(const CodeUnit& unit, const TextRange& range, const glsl::Function* function) {
    const std::optional<TextRange> whole =
        function != nullptr ? unit.rangeOf(*function->definition) : std::nullopt;
    return whole && whole->holds(range);
}

std::vector<Clone> findClones(const UserCode& code, std::span<const Counts> counts, std::size_t most) {
    std::vector<Clone> found;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        for (const glsl::Function* callee : code.units[unit].dataflow->functions()) {
            if (callee->isUsers()) {
                addClones(code.units[unit], counts[unit], *callee, found);
            }
        }
    }
    std::ranges::stable_sort(found, std::greater(), &Clone::share);
    std::vector<Clone> clones;
    for (const Clone& clone : found) {
        const auto nests = [&](const Clone& other) {
            return other.functions.contains(clone.calls.front()->owner) ||
                   clone.functions.contains(other.calls.front()->owner);
        };
        if (clones.size() < most && std::ranges::none_of(clones, nests)) {
            clones.push_back(clone);
        }
    }
    return clones;
}

void writeClone(const Clone& clone, const Functions& changed, const glsl::Emitter& copies, glsl::Emitter& out,
                const std::function<void(const Functions& cloned, glsl::Emitter& copies)>& edit) {
    const CodeUnit& unit = *clone.unit;
    glsl::Emitter inCopies = copies.over(*unit.program, unit.source());
    glsl::Emitter inOriginal = out.over(*unit.program, unit.source());
    Functions cloned;
    std::map<const glsl::Function*, std::string> names;
    for (const glsl::Function* function : unit.dataflow->functions()) {
        const auto nodes = unit.program->subtree(*function->definition);
        const auto callsCopy = [&](const glsl::Node* node) { return cloned.contains(node->function); };
        if (clone.functions.contains(function) &&
            (changed.contains(function) || std::ranges::any_of(nodes, callsCopy))) {
            cloned.insert(function);
            names[function] = inOriginal.newName(std::string(function->name) + "Cheap");
            for (const glsl::Node* node : nodes) {
                if (callsCopy(node)) {
                    inCopies.replaceToken(*functionNameIn(*node), names[node->function]);
                }
            }
        }
    }
    edit(cloned, inCopies);
    for (const glsl::Function* function : cloned) {
        inOriginal.declareAfter(*function, fmt::format("\n\n// A cheaper {}(), for {}().\n{}", function->name,
                                                       clone.calls.front()->owner->name,
                                                       inCopies.code(*function->definition).text));
    }
    for (const glsl::Node* call : clone.calls) {
        if (cloned.contains(call->function)) {
            inOriginal.replaceToken(call->first, names[call->function]);
        }
    }
}

}  // namespace shadelab
