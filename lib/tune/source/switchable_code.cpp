// A slot of the uniform array holds a site's amount in each version of its function, and a global picks the
// version that is running. Every edit here must mean just what edited_text.cpp writes for it.
#include "tune/source/switchable_code.hpp"

#include <fmt/core.h>

#include "language/syntax/tree_edits.hpp"
#include "tune/source/stand_ins.hpp"

namespace shadelab {
namespace {

/// OpenGL 3.3 promises 256 vectors of uniforms, and the user's code needs some.
constexpr std::size_t kMostSlots = 224;

std::string switchHelpers(std::size_t slots) {
    std::string code = fmt::format(
        "uniform vec4 shadelab_given[{0}]; vec4 shadelab_slots[{0}]; uniform int shadelab_asked = -1; int "
        "shadelab_watched;"
        " vec3 shadelab_version = vec3(1, "
        "0, 0);"
        "float shadelab_amount(vec4 slot) {{ return dot(slot.xyz, shadelab_version); }}"
        "bool shadelab_isSmall(float x, float limit) {{ return abs(x) < limit; }}",
        slots);
    for (const auto& [type, padding] : {std::pair("float", ", 0, 0"), {"vec2", ", 0"}, {"vec3", ""}}) {
        code += fmt::format(
            "{0} shadelab_watch({0} x, int site) {{ shadelab_record += site == shadelab_watched ? vec4(x{1}, "
            "1) : vec4(0); return x; }}",
            type, padding);
    }
    return code;
}

/// Defines shadelab_sin() and the like, whose last argument chooses the stand-in.
class StandInSwitches {
public:
    std::string nameFor(const glsl::Node& call) {
        const std::vector<const StandIn*> standIns = standInsFor(call);
        const std::string type = glsl::typeName(call.type);
        const char* arguments = call.children.size() == 1 ? "a" : "a, b";
        std::string name = fmt::format("shadelab_{}", standIns.front()->name);
        std::string body = fmt::format("choice < 0.5 ? {}({})", call.text, arguments);
        for (std::size_t index = 0; index < standIns.size(); ++index) {
            body += fmt::format(" : {}{}({})",
                                index + 1 < standIns.size() ? fmt::format("choice < {}.5 ? ", index + 1) : "",
                                standIns[index]->name, arguments);
        }
        switches_.insert(fmt::format("{0} {1}({0} a, {2}float choice) {{ return {3}; }}\n", type, name,
                                     call.children.size() == 1 ? "" : type + " b, ", body));
        byRows_[call.type.rows].insert(standIns.begin(), standIns.end());
        return name;
    }

    [[nodiscard]] std::string code() const {
        std::string text;
        for (const auto& [rows, standIns] : byRows_) {
            text += standInCode(standIns, {glsl::Type::Base::Float, rows});
        }
        for (const std::string& definition : switches_) {
            text += definition;
        }
        // The user's code may have functions of these names.
        glsl::Renames renames;
        for (const std::string& name : glsl::namesDeclaredIn(text)) {
            renames[name] = name.starts_with("shadelab_") ? name : "shadelab_own_" + name;
        }
        text = glsl::renamed(glsl::withoutComments(text), renames);
        std::replace(text.begin(), text.end(), '\n', ' ');
        return text;
    }

private:
    std::map<int, std::set<const StandIn*>> byRows_;
    std::set<std::string> switches_;
};

/// A function with the callee's parameters, which runs it in the version that a slot gives.
std::string versionWrapper(const glsl::Function& callee, std::size_t slot) {
    std::string parameters;
    std::string arguments;
    for (std::size_t index = 0; index < callee.parameters.size(); ++index) {
        const glsl::Variable& parameter = *callee.parameters[index];
        parameters += fmt::format("{}{} {} p{}", index > 0 ? ", " : "", parameter.passesOut ? "inout" : "in",
                                  glsl::typeName(parameter.type), index);
        arguments += fmt::format("{}p{}", index > 0 ? ", " : "", index);
    }
    const bool returns = callee.result.base != glsl::Type::Base::Void;
    return fmt::format(
        "{0} shadelab_call{1}({2}) {{ vec3 shadelab_outer = shadelab_version; float shadelab_n = "
        "shadelab_slots[{1}].x;"
        "if (shadelab_n > 0.5) shadelab_version = vec3(0.0, 2.0 - shadelab_n, shadelab_n - 1.0); "
        "{3}{4}({5}); shadelab_version = shadelab_outer; {6} }} ",
        glsl::typeName(callee.result), slot, parameters,
        returns ? glsl::typeName(callee.result) + " shadelab_result = " : "", callee.name, arguments,
        returns ? "return shadelab_result;" : "");
}

/// Puts uniforms in place of numbers. A constant that is made from one is written out wherever it is read.
class NumberSwitches {
public:
    NumberSwitches(const CodeUnit& unit, std::map<const glsl::Node*, std::string> literals)
        : unit_(unit), texts_(std::move(literals)) {}

    void place(glsl::TreeEdits& edits) {
        constexpr std::size_t kLongestText = 2000;
        for (const glsl::Node* node : unit_.program->nodes) {
            const glsl::Node* value = node->kind == glsl::Node::Kind::Name && node->type.isNumeric()
                                          ? unit_.usage->onlyValueOf(*node->variable)
                                          : nullptr;
            if (value != nullptr && value->mustBeConstant) {
                if (const std::string text = switched(*value); !text.empty() && text.size() < kLongestText) {
                    texts_[node] = glsl::typeName(node->type) + "(" + text + ")";
                }
            }
            if (texts_.contains(node) && !node->mustBeConstant) {
                edits.replaceToken(node->first, texts_[node]);
            }
        }
    }

private:
    /// Empty if nothing in it is switched.
    [[nodiscard]] std::string switched(const glsl::Node& expression) const {
        std::map<std::size_t, std::string_view> replaced;
        for (const glsl::Node* node : unit_.program->subtree(expression)) {
            if (const auto found = texts_.find(node); found != texts_.end()) {
                replaced[node->first] = found->second;
            }
        }
        std::string text;
        for (std::size_t token = expression.first; token <= expression.last && !replaced.empty(); ++token) {
            text.append(replaced.contains(token) ? replaced[token] : unit_.program->tokens[token].text)
                .push_back(' ');
        }
        return text;
    }

    const CodeUnit& unit_;
    std::map<const glsl::Node*, std::string> texts_;
};

void placeSwitch(const EditSite& site, std::size_t index, const glsl::Node& node, const std::string& amount,
                 std::size_t valueSlot, glsl::TreeEdits& edits) {
    const std::string type = glsl::typeName(site.hasValue() ? site.valueType() : node.type);
    const std::string value = fmt::format("{}(shadelab_slots[{}])", type, valueSlot);
    const auto literal = [](double number) { return glsl::literalOf({glsl::Type::Base::Float}, {number}); };
    switch (site.kind) {
        case EditSite::Kind::Bound:
            return edits.wrap(node, "(", fmt::format(" - {}({} * ({})))", type, amount, literal(site.step)));
        case EditSite::Kind::Stride: {
            const double step =
                (node.children.size() > 1 ? *node[1].scalarValue() : 1) * (node.text.front() == '-' ? -1 : 1);
            return edits.wrap(
                node, "(",
                fmt::format(", {} += {}(({} - 1.0) * ({})))", node[0].text, type, amount, literal(step)));
        }
        case EditSite::Kind::Weight:
            return node.parent->text == "*="
                       ? edits.wrap(node, "(1.0 + ((", fmt::format(") - 1.0) * {})", amount))
                       : edits.wrap(node, "((", fmt::format(") * {})", amount));
        case EditSite::Kind::Correction:
            return edits.surround(
                node, "",
                fmt::format("shadelab_watch({0}, {1}); {0} = {2} > 1.5 ? {0} * {3} : {0} + {2} * {3};",
                            site.variable->name, index, amount, value));
        case EditSite::Kind::Exit:
            return edits.surround(
                node, "", fmt::format("if (shadelab_isSmall({}, {})) break;", site.variable->name, amount));
        case EditSite::Kind::Break: {
            const std::string exit = fmt::format("if ({} > 0.5) break;", amount);
            return node.kind == glsl::Node::Kind::If ? edits.wrap(node, "", " else " + exit)
                                                     : edits.surround(node, exit, "");
        }
        case EditSite::Kind::Constant:
            return edits.wrap(node, fmt::format("({} > 0.5 ? {} : shadelab_watch(", amount, value),
                              fmt::format(", {}))", index));
        case EditSite::Kind::Skip:
            return edits.wrap(node, fmt::format("if ({} < 0.5) {{ ", amount), " }");
        default:
            return;
    }
}

/// Which switch goes innermost at one node.
int nestingOrder(EditSite::Kind kind) {
    return kind == EditSite::Kind::Break                                      ? 0
           : kind == EditSite::Kind::Constant || kind == EditSite::Kind::Skip ? 1
                                                                              : 2;
}

}  // namespace

SwitchableCode::SwitchableCode(const UserCode& code, std::span<const EditSite> sites, const NodeTable& runs)
    : code_(code), sites_(sites), slots_(sites.size()) {
    for (std::size_t index = 0; index < sites.size(); ++index) {
        valueSlots_.push_back(sites[index].hasValue() ? slots_++ : 0);
        for (const EditSite::Occurrence& occurrence : sites[index].occurrences) {
            sitesAt_.emplace(occurrence.node, index);
        }
    }
    // The regions that do most get a slot for their cost. The rest are not counted.
    const std::map<const glsl::Node*, double> costs = regionCosts(neutralSettings(sites), 0);
    std::vector<std::pair<double, const glsl::Node*>> regions;
    double total = 0;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        for (const glsl::Node* node : code.units[unit].usage->nodes()) {
            if (costs.contains(node)) {
                total += regions.emplace_back(costs.at(node) * runs[unit][node->index], node).first;
            }
        }
    }
    std::ranges::stable_sort(regions, std::greater(), [](const auto& region) { return region.first; });
    for (const auto& [work, region] : regions) {
        if (slots_ < kMostSlots && work > total / 1000) {
            regionSlots_[region] = slots_++;
        }
    }
    std::vector<std::string> texts;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        texts.push_back(switchableText(unit));
    }
    technique_ = code.recording(std::move(texts));
}

std::string SwitchableCode::switchableText(std::size_t unit) {
    std::set<const glsl::Function*> copyable;
    for (const EditSite& site : sites_) {
        copyable.insert(site.reaches.begin(), site.reaches.end());
    }
    const auto amountIn = [&](std::size_t slot, bool hasVersions) {
        return fmt::format(
            fmt::runtime(hasVersions ? "shadelab_amount(shadelab_slots[{}])" : "shadelab_slots[{}].x"), slot);
    };
    glsl::TreeEdits edits(*code_.units[unit].program);
    StandInSwitches standIns;
    std::map<const glsl::Node*, std::string> literals;
    for (const int order : {0, 1, 2}) {
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            const EditSite& site = sites_[index];
            for (const auto& [place, node] : site.occurrences) {
                if (place != unit || nestingOrder(site.kind) != order) {
                    continue;
                }
                const std::string amount =
                    amountIn(index, site.hasVersions && copyable.contains(node->owner));
                placeSwitch(site, index, *node, amount, valueSlots_[index], edits);
                if (site.kind == EditSite::Kind::Number && !site.needsCompiling) {
                    literals[node] = glsl::typeName(node->type) + "(" + amount + ")";
                } else if (site.kind == EditSite::Kind::StandIn) {
                    edits.replaceToken(node->first, standIns.nameFor(*node));
                    edits.replaceToken(node->last, ", " + amount + ")");
                } else if (site.kind == EditSite::Kind::Copy) {
                    edits.replaceToken(node->first, fmt::format("shadelab_call{}", index));
                    edits.wrap(*node->owner->definition,
                               node == &site.node() ? versionWrapper(*node->function, index) : "", "");
                }
            }
        }
    }
    // A software renderer pays for each read of a uniform, so they are read once, outside the loops.
    edits.runFirst((*code_.units[unit].entry->definition)[0],
                   "shadelab_slots = shadelab_given; shadelab_watched = shadelab_asked;");
    NumberSwitches(code_.units[unit], std::move(literals)).place(edits);
    for (const glsl::Node* node : code_.units[unit].usage->nodes()) {
        if (const auto slot = regionSlots_.find(node); slot != regionSlots_.end()) {
            edits.runFirst(*node, "shadelab_record.x += " +
                                      amountIn(slot->second, copyable.contains(node->owner)) + ";");
        }
    }
    return switchHelpers(std::max<std::size_t>(slots_, 1)) + standIns.code() + edits.result();
}

std::map<const glsl::Node*, double> SwitchableCode::regionCosts(const SiteSettings& settings,
                                                                std::size_t version) const {
    std::map<const glsl::Node*, double> costs;
    for (const CodeUnit& unit : code_.units) {
        std::vector<bool> isDead(unit.program->nodes.size());
        std::set<const glsl::Variable*> read;
        std::set<const glsl::Function*> called = {unit.entry};
        // Backwards, so that all the reads of a variable are met before its declaration, and the calls of a
        // function before it.
        for (auto next = unit.usage->nodes().rbegin(); next != unit.usage->nodes().rend(); ++next) {
            const glsl::Node& node = **next;
            double operations = ownOperations(*unit.program, node);
            isDead[node.index] = !called.contains(node.owner) ||
                                 (node.parent != nullptr && isDead[node.parent->index]) ||
                                 (node.kind == glsl::Node::Kind::Declarator && !read.contains(node.variable));
            for (auto [at, end] = sitesAt_.equal_range(&node); at != end; ++at) {
                const EditSite& site = sites_[at->second];
                const double amount = settings[at->second].amounts[version];
                isDead[node.index] = isDead[node.index] || (amount != 0 && site.removesCode() &&
                                                            site.kind != EditSite::Kind::Specialize);
                if (amount != 0 && site.kind == EditSite::Kind::StandIn) {
                    operations = standInsFor(node).at(static_cast<std::size_t>(amount) - 1)->operations *
                                 node.type.rows;
                }
                operations += amount != site.neutral && site.kind == EditSite::Kind::Exit ? 6 : 0;
            }
            if (!isDead[node.index]) {
                read.insert(node.variable);
                called.insert(node.function);
            }
            if (operations > 0) {
                costs[&regionOf(node)] += isDead[node.index] ? 0 : operations;
            }
        }
    }
    return costs;
}

void SwitchableCode::setUniforms(const SiteSettings& settings, std::optional<std::size_t> watched) {
    std::vector<float> numbers(4 * std::max<std::size_t>(slots_, 1));
    for (std::size_t version = 0; version < kFunctionVersions; ++version) {
        for (std::size_t index = 0; index < sites_.size(); ++index) {
            numbers[4 * index + version] = static_cast<float>(settings[index].amounts[version]);
            if (sites_[index].hasValue()) {
                numbers[4 * valueSlots_[index] + version] =
                    static_cast<float>(settings[index].value[static_cast<int>(version)]);
            }
        }
        for (const auto& [region, cost] :
             watched ? std::map<const glsl::Node*, double>() : regionCosts(settings, version)) {
            if (const auto slot = regionSlots_.find(region); slot != regionSlots_.end()) {
                numbers[4 * slot->second + version] = static_cast<float>(cost);
            }
        }
    }
    setUniform(technique_, "shadelab_given", numbers);
    setUniform(technique_, "shadelab_asked", {watched ? static_cast<float>(*watched) : -1});
}

const Technique& SwitchableCode::counting(const SiteSettings& settings) {
    setUniforms(settings, std::nullopt);
    return technique_;
}

const Technique& SwitchableCode::watching(const SiteSettings& settings, std::size_t site) {
    setUniforms(settings, site);
    return technique_;
}

}  // namespace shadelab
