// A slot of a uniform array holds a site's amount, with a component for each version of its function. The
// edits write themselves with those in place of literals.
#include "tune/source/switchable_code.hpp"

#include <fmt/core.h>

namespace shadelab {
namespace {

/// OpenGL 3.3 promises 256 vectors of uniforms, and the user's code needs some.
constexpr std::size_t kMostSlots = 224;

std::string switchHelpers(std::size_t slots) {
    std::string code = fmt::format(
        "uniform vec4 shadelab_given[{0}]; vec4 shadelab_slots[{0}]; uniform int shadelab_asked = -1; "
        "int shadelab_watched; ",
        slots);
    for (const auto& [type, padding] : {std::pair("float", ", 0, 0"), {"vec2", ", 0"}, {"vec3", ""}}) {
        code += fmt::format(
            "{0} shadelab_watch({0} x, int site) {{ shadelab_record += site == shadelab_watched ? vec4(x{1}, "
            "1) : vec4(0); return x; }}",
            type, padding);
    }
    return code;
}

/// Adds the amount to the record each time that a region runs. The amount is what one run costs.
class CountOperations final : public Rewrite {
public:
    CountOperations() : Rewrite({}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& /*unit*/,
                                            const Counts& /*counts*/) const override {
        return {};
    }
    [[nodiscard]] std::string describe(const Site& /*site*/, double /*amount*/) const override { return ""; }
    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        out.runFirst(*at.node, "shadelab_record.x += " + amount.number({glsl::Type::Base::Float}).text + ";");
    }
};

const CountOperations kCountOperations;

}  // namespace

std::vector<Counts> countsFrom(const UserCode& code, const NodeTable& runs, const OperationPrices& prices) {
    const NodeTable shares = attribute(code, runs, {}, prices).inclusive;
    std::vector<Counts> counts;
    for (std::size_t unit = 0; unit < runs.size(); ++unit) {
        counts.push_back({runs[unit], shares[unit]});
    }
    return counts;
}

SwitchableCode::SwitchableCode(const EditableCode& editable, const NodeTable& runs,
                               const OperationPrices& prices)
    : editable_(editable), prices_(prices) {
    const UserCode& code = *editable.code;
    for (std::size_t index = 0; index < editable.sites.size(); ++index) {
        if (editable.sites[index].rewrite->traits.hasValue) {
            valueSlots_[index] = 0;
        }
        for (const Occurrence& at : editable.sites[index].occurrences) {
            sitesAt_.emplace(at.node, index);
        }
    }
    // The regions that do most get a slot for their cost. The rest are not counted.
    const std::map<const glsl::Node*, double> costs = regionCosts(editable.neutralSettings(), 0);
    std::vector<Site> regions;
    double total = 0;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        for (const glsl::Node* node : code.units[unit].dataflow->nodes()) {
            if (costs.contains(node)) {
                regions.push_back({.rewrite = &kCountOperations,
                                   .occurrences = {{&code.units[unit], node}},
                                   .share = costs.at(node) * runs[unit][node->index],
                                   .isInOneFunction = true});
                total += regions.back().share;
            }
        }
    }
    std::ranges::stable_sort(regions, std::greater(), &Site::share);
    for (const Site& region : regions) {
        if (editable_.sites.size() + valueSlots_.size() < kMostSlots && region.share > total / 1000) {
            editable_.sites.push_back(region);
        }
    }
    std::size_t slot = editable_.sites.size();
    for (auto& entry : valueSlots_) {
        entry.second = slot++;
    }
    std::vector<std::string> texts;
    for (const CodeUnit& unit : code.units) {
        texts.push_back(switchHelpers(slot + 1) + switchableText(unit));
    }
    technique_ = code.recording(std::move(texts));
}

std::optional<Amount> SwitchableCode::amountOf(std::size_t index, std::size_t version) const {
    const Site& site = editable_.sites[index];
    if (site.rewrite->traits.isExact || site.needsCompiling) {
        return std::nullopt;
    }
    return Amount(
        {fmt::format("shadelab_slots[{}].{}", index,
                     "xyzw"[editable_.isInVersion(site, version) ? version : 0]),
         valueSlots_.contains(index) ? fmt::format("shadelab_slots[{}]", valueSlots_.at(index)) : "", index});
}

/// No uniform can go in a constant, so a constant that is made from an edited number is written out wherever
/// it is read.
void SwitchableCode::switchConstants(const CodeUnit& unit, glsl::Emitter& out) const {
    constexpr std::size_t kLongestText = 2000;
    glsl::Emitter constants(*unit.program);
    for (const glsl::Node* node : unit.program->nodes) {
        for (auto [at, end] = sitesAt_.equal_range(node); node->mustBeConstant && at != end; ++at) {
            if (const std::optional<Amount> amount = amountOf(at->second, 0)) {
                editable_.sites[at->second].rewrite->apply({&unit, node}, *amount, constants);
            }
        }
        const glsl::Node* value = node->kind == glsl::Node::Kind::Name && node->type.isNumeric()
                                      ? unit.dataflow->onlyValueOf(*node->variable)
                                      : nullptr;
        if (value != nullptr && value->mustBeConstant && constants.hasChangesIn(*value)) {
            const std::string text = glsl::call(glsl::typeName(node->type), {constants.code(*value)}).text;
            if (text.size() < kLongestText && text.find('\n') == std::string::npos) {
                (node->mustBeConstant ? constants : out).replaceToken(node->first, text);
            }
        }
    }
}

std::string SwitchableCode::switchableText(const CodeUnit& unit) const {
    glsl::Emitter out(*unit.program);
    // A software renderer pays for each read of a uniform, so they are read once, outside the loops.
    out.runFirst((*unit.entry->definition)[0],
                 "shadelab_slots = shadelab_given; shadelab_watched = shadelab_asked;");
    switchConstants(unit, out);
    editable_.write([&](std::size_t site, std::size_t version) { return amountOf(site, version); }, out,
                    &unit);
    return out.result();
}

std::map<const glsl::Node*, double> SwitchableCode::regionCosts(const Settings& settings, std::size_t version,
                                                                std::set<std::size_t>* live) const {
    std::map<const glsl::Node*, double> costs;
    for (const CodeUnit& unit : editable_.code->units) {
        std::vector<bool> isDead(unit.program->nodes.size());
        std::set<const glsl::Variable*> read;
        std::set<const glsl::Function*> called = {unit.entry};
        // Backwards, so that all the reads of a variable are met before its declaration, and the calls of a
        // function before it.
        for (auto next = unit.dataflow->nodes().rbegin(); next != unit.dataflow->nodes().rend(); ++next) {
            const glsl::Node& node = **next;
            double operations = ownOperations(*unit.program, node, prices_);
            isDead[node.index] = !called.contains(node.owner) ||
                                 (node.parent != nullptr && isDead[node.parent->index]) ||
                                 (node.kind == glsl::Node::Kind::Declarator && !read.contains(node.variable));
            const bool isReached = !isDead[node.index];
            for (auto [at, end] = sitesAt_.equal_range(&node); at != end; ++at) {
                const Site& site = editable_.sites[at->second];
                if (live != nullptr && isReached) {
                    live->insert(at->second);
                }
                if (const double amount = settings[at->second].amounts[version]; amount != site.neutral) {
                    isDead[node.index] =
                        isDead[node.index] || site.rewrite->traits.original != Rewrite::Original::Stays;
                    operations = site.rewrite->countOperations(site, amount, operations);
                }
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

std::set<std::size_t> SwitchableCode::deadSites(const Settings& settings) const {
    std::set<std::size_t> live;
    for (std::size_t version = 0; version <= editable_.clones.size(); ++version) {
        regionCosts(settings, version, &live);
    }
    std::set<std::size_t> dead;
    for (std::size_t site = 0; site < settings.size(); ++site) {
        // The dataflow has no constants at file scope.
        if (!live.contains(site) &&
            std::ranges::all_of(editable_.sites[site].occurrences,
                                [](const Occurrence& at) { return at.node->owner != nullptr; })) {
            dead.insert(site);
        }
    }
    return dead;
}

void SwitchableCode::setUniforms(const Settings& settings, std::optional<std::size_t> watched) {
    std::vector<float> numbers(4 * (editable_.sites.size() + valueSlots_.size() + 1));
    for (std::size_t version = 0; version <= editable_.clones.size(); ++version) {
        std::map<const glsl::Node*, double> costs = regionCosts(settings, version);
        for (std::size_t index = 0; index < editable_.sites.size(); ++index) {
            numbers[4 * index + version] =
                static_cast<float>(index < settings.size() ? settings[index].amounts[version]
                                   : watched               ? 0
                                                           : costs[&editable_.sites[index].node()]);
        }
    }
    for (const auto& [site, slot] : valueSlots_) {
        for (int component = 0; component < 3; ++component) {
            numbers[4 * slot + component] = static_cast<float>(settings[site].value[component]);
        }
    }
    setUniform(technique_, "shadelab_given", numbers);
    setUniform(technique_, "shadelab_asked", {watched ? static_cast<float>(*watched) : -1});
}

const Technique& SwitchableCode::counting(const Settings& settings) {
    setUniforms(settings, std::nullopt);
    return technique_;
}

const Technique& SwitchableCode::watching(const Settings& settings, std::size_t site) {
    setUniforms(settings, site);
    return technique_;
}

}  // namespace shadelab
