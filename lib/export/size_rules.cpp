#include "export/size_rules.hpp"

#include <fmt/core.h>

#include "hosts/web_module.hpp"

namespace shadelab {
namespace {

const char* axisName(int Size::*axis) {
    return axis == &Size::width ? "width" : "height";
}

const AxisRule& ruleAlong(const SizeRule& size, int Size::*axis) {
    return axis == &Size::width ? size.width : size.height;
}

template <typename Number>
std::string plusTerm(Number term) {
    return term == 0 ? "" : fmt::format(" {} {}", term < 0 ? '-' : '+', std::abs(term));
}

std::string asFactor(const std::string& formula) {
    return formula.find(" + ") == std::string::npos && formula.find(" - ") == std::string::npos
               ? formula
               : fmt::format("({})", formula);
}

std::string lengthFormula(const FramePlan& plan, const SizeRule& size, int Size::*axis) {
    const AxisRule& rule = ruleAlong(size, axis);
    if (rule.source == AxisRule::Source::Absolute) {
        return std::to_string(rule.lengthFor(axis, {}, {}));
    }
    const std::string source = fmt::format(
        "{}.{}", plan.targets[rule.source == AxisRule::Source::Input ? rule.input : 0].name, axisName(axis));
    std::string formula = source + plusTerm(-rule.trim);
    if (rule.scale != 1) {
        formula = fmt::format("{} * {}", asFactor(formula), rule.scale);
    }
    if (rule.scale != std::floor(rule.scale) || rule.rounding == AxisRule::Rounding::PowerOfTwo) {
        formula = fmt::format(
            "{}({})",
            web_module::nameIn(std::array{"ceil", "round", "floor", "nextPowerOfTwo"}, rule.rounding),
            formula);
    }
    if (rule.multiple != 1) {
        formula = fmt::format("{} * {}", asFactor(formula), rule.multiple);
    }
    return formula + plusTerm(rule.padding) + (rule.addsSource ? " + " + source : "");
}

std::string componentFormula(const FramePlan& plan, const SizedComponent& component) {
    std::string formula = lengthFormula(plan, component.size, component.axis);
    if (component.scale != 1) {
        formula = fmt::format("{} * {}", asFactor(formula), component.scale);
    }
    formula += plusTerm(component.offset);
    return component.isReciprocal ? fmt::format("1 / ({})", formula) : formula;
}

}  // namespace

Json lengthRuleJson(const AxisRule& rule, std::span<const PlannedTarget> targets) {
    Json json = Json::object({{"source", web_module::nameIn(web_module::kLengthSources, rule.source)}});
    if (rule.source == AxisRule::Source::Input && !targets.empty()) {
        json.set("target", targets[rule.input].name);
    }
    return json.set("trim", rule.trim)
        .set("scale", rule.scale)
        .set("rounding", web_module::nameIn(web_module::kRoundings, rule.rounding))
        .set("multiple", rule.multiple)
        .set("padding", rule.padding)
        .set("adds_source", rule.addsSource);
}

Json sizedUniformsJson(const FramePlan& plan, const PlannedPass& pass) {
    Json list = Json::array();
    for (const PassUniform& uniform : pass.uniforms) {
        for (const SizedComponent& component : uniform.sized) {
            list.push(Json::object(
                {{"uniform", uniform.name},
                 {"component", component.index},
                 {"axis", axisName(component.axis)},
                 {"rule", lengthRuleJson(ruleAlong(component.size, component.axis), plan.targets)},
                 {"scale", component.scale},
                 {"offset", component.offset},
                 {"reciprocal", component.isReciprocal}}));
        }
    }
    return list;
}

std::string sizesGuide(const FramePlan& plan) {
    std::string list;
    for (const PlannedTarget& target : std::span(plan.targets).subspan(1)) {
        list += fmt::format("- `{}` is `{}` by `{}`.\n", target.name,
                            lengthFormula(plan, target.size, &Size::width),
                            lengthFormula(plan, target.size, &Size::height));
    }
    for (const PlannedPass& pass : plan.passes) {
        const std::string& target = plan.targets[pass.target].name;
        for (const PassUniform& uniform : pass.uniforms) {
            for (const SizedComponent& component : uniform.sized) {
                list += fmt::format("- Drawing into `{}`, component {} of `{}` is `{}`.\n", target,
                                    component.index, uniform.name, componentFormula(plan, component));
            }
        }
    }
    return list.empty() ? ""
                        : "\n## At another size\n\nThe shaders hold at any size. Give a uniform such as "
                          "`iResolution` the size of "
                          "the picture. No length is less than 1, and `frame.json` has these rules too.\n\n" +
                              list;
}

}  // namespace shadelab
