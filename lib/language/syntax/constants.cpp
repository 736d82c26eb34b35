// The values of constant expressions. A value is a flat list: matrices column by column, and arrays element
// by element. Structs have none.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numbers>
#include <numeric>

#include "core/text.hpp"
#include "language/syntax/built_ins.hpp"

namespace shadelab::glsl {
namespace {

using Components = std::vector<double>;
using ScalarRule = double (*)(double, double, double);

// Longer values are not worked out, so that using one many times stays cheap.
constexpr std::size_t kMostComponents = 1024;

std::int64_t wholeOf(double value) {
    return static_cast<std::int64_t>(std::clamp(value, -9e18, 9e18));
}

const std::map<std::string_view, ScalarRule>& scalarRules() {
    using D = double;
    static const std::map<std::string_view, ScalarRule> rules = {
        {"+", [](D a, D b, D) { return a + b; }},
        {"-", [](D a, D b, D) { return a - b; }},
        {"*", [](D a, D b, D) { return a * b; }},
        {"/", [](D a, D b, D) { return b == 0 ? std::nan("") : a / b; }},
        {"%", [](D a, D b, D) { return std::fmod(a, b); }},
        {"<<", [](D a, D b, D) { return std::ldexp(a, static_cast<int>(wholeOf(b) & 31)); }},
        {">>", [](D a, D b, D) { return static_cast<D>(wholeOf(a) >> (wholeOf(b) & 31)); }},
        {"&", [](D a, D b, D) { return static_cast<D>(wholeOf(a) & wholeOf(b)); }},
        {"|", [](D a, D b, D) { return static_cast<D>(wholeOf(a) | wholeOf(b)); }},
        {"^", [](D a, D b, D) { return static_cast<D>(wholeOf(a) ^ wholeOf(b)); }},
        {"<", [](D a, D b, D) { return a < b ? 1.0 : 0.0; }},
        {">", [](D a, D b, D) { return a > b ? 1.0 : 0.0; }},
        {"<=", [](D a, D b, D) { return a <= b ? 1.0 : 0.0; }},
        {">=", [](D a, D b, D) { return a >= b ? 1.0 : 0.0; }},
        {"&&", [](D a, D b, D) { return a != 0 && b != 0 ? 1.0 : 0.0; }},
        {"||", [](D a, D b, D) { return a != 0 || b != 0 ? 1.0 : 0.0; }},
        {"min", [](D a, D b, D) { return std::min(a, b); }},
        {"max", [](D a, D b, D) { return std::max(a, b); }},
        {"clamp", [](D x, D low, D high) { return std::min(std::max(x, low), high); }},
        {"mix", [](D a, D b, D share) { return a + (b - a) * share; }},
        {"mod", [](D a, D b, D) { return b == 0 ? std::nan("") : a - b * std::floor(a / b); }},
        {"pow", [](D a, D b, D) { return std::pow(a, b); }},
        {"abs", [](D x, D, D) { return std::abs(x); }},
        {"floor", [](D x, D, D) { return std::floor(x); }},
        {"ceil", [](D x, D, D) { return std::ceil(x); }},
        {"round", [](D x, D, D) { return std::round(x); }},
        {"fract", [](D x, D, D) { return x - std::floor(x); }},
        {"sqrt", [](D x, D, D) { return std::sqrt(x); }},
        {"inversesqrt", [](D x, D, D) { return std::pow(x, -0.5); }},
        {"exp", [](D x, D, D) { return std::exp(x); }},
        {"exp2", [](D x, D, D) { return std::exp2(x); }},
        {"log", [](D x, D, D) { return std::log(x); }},
        {"log2", [](D x, D, D) { return std::log2(x); }},
        {"sin", [](D x, D, D) { return std::sin(x); }},
        {"cos", [](D x, D, D) { return std::cos(x); }},
        {"tan", [](D x, D, D) { return std::tan(x); }},
        {"asin", [](D x, D, D) { return std::asin(x); }},
        {"acos", [](D x, D, D) { return std::acos(x); }},
        {"atan", [](D y, D x, D) { return std::atan2(y, x); }},
        {"radians", [](D x, D, D) { return x * std::numbers::pi / 180; }},
        {"degrees", [](D x, D, D) { return x * 180 / std::numbers::pi; }},
    };
    return rules;
}

Components literalValue(const Node& node) {
    if (node.type.base == Type::Base::Bool) {
        return {node.text == "true" ? 1.0 : 0.0};
    }
    if (node.type.base == Type::Base::Float) {
        return {parseNumber(node.text.substr(0, node.text.find_first_of("fFlL"))).value_or(std::nan(""))};
    }
    return {static_cast<double>(integerOf(node.text).value_or(0))};
}

Components constructedValue(const Node& node) {
    const Type& type = node.type;
    Components all;
    for (const Node* argument : node.children) {
        all.insert(all.end(), argument->value->begin(), argument->value->end());
        if (all.size() > kMostComponents) {
            return {};
        }
    }
    if (type.isMatrix() && node.children.size() == 1 && (all.size() == 1 || node[0].type.isMatrix())) {
        const Type& from = node[0].type;
        Components matrix;
        for (int column = 0; column < type.columns; ++column) {
            for (int row = 0; row < type.rows; ++row) {
                const bool isCopied = from.isMatrix() && column < from.columns && row < from.rows;
                const double diagonal = from.isMatrix() ? 1 : all[0];
                matrix.push_back(isCopied ? all[column * from.rows + row] : row == column ? diagonal : 0);
            }
        }
        return matrix;
    }
    if (type.length == 0) {
        all.resize(type.components(), double{all.front()});
    }
    return all;
}

Components componentwise(const Node& node, ScalarRule rule) {
    // A missing operand is 1, which makes atan(y) of atan(y, x).
    const auto operand = [&](std::size_t child, int component) {
        return child < node.children.size() ? (*node[child].value)[component % node[child].value->size()]
                                            : 1.0;
    };
    Components result(node.type.components());
    for (int component = 0; component < std::ssize(result); ++component) {
        result[component] = rule(operand(0, component), operand(1, component), operand(2, component));
    }
    return result;
}

Components operatedValue(const Node& node) {
    const Components& first = *node[0].value;
    const Components& last = *node.children.back()->value;
    const bool multipliesMatrix = node.text == "*" && first.size() > 1 && last.size() > 1 &&
                                  (node[0].type.isMatrix() || node[1].type.isMatrix());
    if (const auto rule = scalarRules().find(node.text); rule != scalarRules().end() && !multipliesMatrix) {
        return componentwise(node, rule->second);
    }
    if (node.text == "==" || node.text == "!=") {
        return {(first == last) == (node.text == "==") ? 1.0 : 0.0};
    }
    if (node.text != "dot" && node.text != "length" && node.text != "normalize") {
        return {};
    }
    const double dot = std::inner_product(first.begin(), first.end(), last.begin(), 0.0);
    Components unit = first;
    for (double& component : unit) {
        component *= std::pow(dot, -0.5);
    }
    return node.text == "normalize" ? unit : Components{node.text == "dot" ? dot : std::sqrt(dot)};
}

Components selectedValue(const Node& node) {
    const Components& whole = *node[0].value;
    Components part;
    if (node.kind == Node::Kind::Member) {
        for (const int index : swizzleOf(node[0].type, node.text)) {
            part.push_back(whole[index]);
        }
        return part;
    }
    const double first = node[1].value->front() * node.type.components();
    if (first >= 0 && first + node.type.components() <= static_cast<double>(whole.size())) {
        part.assign(whole.begin() + wholeOf(first), whole.begin() + wholeOf(first) + node.type.components());
    }
    return part;
}

Components rawValue(const Node& node) {
    switch (node.kind) {
        case Node::Kind::Literal:
            return literalValue(node);
        case Node::Kind::Construct:
            return constructedValue(node);
        case Node::Kind::Member:
        case Node::Kind::Index:
            return selectedValue(node);
        case Node::Kind::Conditional:
            return *node[node[0].value->front() != 0 ? 1 : 2].value;
        case Node::Kind::Binary:
        case Node::Kind::Call:
            return operatedValue(node);
        default:
            break;
    }
    Components value = *node[0].value;
    for (double& x : value) {
        x = node.text == "-" ? -x : node.text == "~" ? -1 - x : node.text == "!" ? 1 - x : x;
    }
    return value;
}

double convertedTo(Type::Base base, double value) {
    switch (base) {
        case Type::Base::Bool:
            return value != 0 ? 1 : 0;
        case Type::Base::Int:
            return static_cast<std::int32_t>(wholeOf(value));
        case Type::Base::Uint:
            return static_cast<std::uint32_t>(wholeOf(value));
        default:
            return value;
    }
}

}  // namespace

std::optional<std::uint32_t> integerOf(std::string_view literal) {
    const int base = literal.find_first_of("xX") == 1 ? 16 : literal.starts_with('0') ? 8 : 10;
    const char* end =
        literal.data() + literal.size() - (literal.ends_with('u') || literal.ends_with('U') ? 1 : 0);
    std::uint32_t bits = 0;
    const auto [stop, error] = std::from_chars(literal.data() + (base == 16 ? 2 : 0), end, bits, base);
    return error == std::errc() && stop == end ? std::optional(bits) : std::nullopt;
}

std::int32_t integerOperation(std::string_view symbol, std::int32_t left, std::int32_t right) {
    if (symbol == "==" || symbol == "!=") {
        return (left == right) == (symbol == "==") ? 1 : 0;
    }
    const double value = scalarRules().at(symbol)(left, right, 0);
    return std::isnan(value) ? 0 : static_cast<std::int32_t>(wholeOf(value));
}

std::shared_ptr<const std::vector<double>> constantValueOf(const Node& node) {
    if (node.kind == Node::Kind::Name) {
        return node.variable->declarator->value;
    }
    if (node.kind == Node::Kind::Length) {
        return node[0].type.length > 0 ? std::make_shared<const Components>(1, node[0].type.length) : nullptr;
    }
    const bool lacksOperand = std::any_of(node.children.begin(), node.children.end(),
                                          [](const Node* child) { return !child->value; });
    if (lacksOperand || node.type.innerLengths[0] != 0 || node.type.base == Type::Base::Struct ||
        node.type.base == Type::Base::Sampler) {
        return nullptr;
    }
    Components value = rawValue(node);
    for (double& component : value) {
        if (!(std::abs(component) < 3.4e38)) {
            return nullptr;
        }
        component = convertedTo(node.type.base, component);
    }
    return value.empty() ? nullptr : std::make_shared<const Components>(std::move(value));
}

}  // namespace shadelab::glsl
