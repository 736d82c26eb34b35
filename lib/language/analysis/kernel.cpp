#include "language/analysis/kernel.hpp"

#include <cmath>
#include <limits>

namespace shadelab::glsl {
namespace {

constexpr double kUnknownComponent = std::numeric_limits<double>::quiet_NaN();
constexpr double kMostKernelIterations = 1024;

/// Works out the components of an expression that depend only on a loop's counter. The others are NaN.
struct CounterEvaluator {
    const Dataflow& code;
    const Variable* counter = nullptr;
    double count = 0;

    [[nodiscard]] double operator()(const Node& node, int component, int depth = 0) const {
        constexpr int kDeepest = 12;
        component = node.type.isScalar() ? 0 : component;
        if (node.value) {
            return component < std::ssize(*node.value) ? (*node.value)[component] : kUnknownComponent;
        }
        if (depth > kDeepest || !node.type.isNumeric()) {
            return kUnknownComponent;
        }
        const double value = unrounded(node, component, depth + 1);
        return node.type.isFloating() ? value : std::trunc(value);
    }

private:
    [[nodiscard]] double unrounded(const Node& node, int component, int depth) const {
        const auto operand = [&](std::size_t index) { return (*this)(node[index], component, depth); };
        switch (node.kind) {
            case Node::Kind::Name: {
                const Node* value = code.onlyValueOf(*node.variable);
                return node.variable == counter ? count
                       : value != nullptr       ? (*this)(*value, component, depth)
                                                : kUnknownComponent;
            }
            case Node::Kind::Group:
                return operand(0);
            case Node::Kind::Unary:
                return node.text == "-" ? -operand(0) : kUnknownComponent;
            case Node::Kind::Construct:
                return argumentAt(node, component, depth);
            case Node::Kind::Index: {
                const double first = (*this)(node[1], 0, depth) * node.type.components();
                return node[0].value && first >= 0 && first < static_cast<double>(node[0].value->size())
                           ? (*this)(node[0], static_cast<int>(first) + component, depth)
                           : kUnknownComponent;
            }
            case Node::Kind::Binary:
            case Node::Kind::Call:
                return node.children.size() == 1   ? applied(node.text, operand(0), kUnknownComponent)
                       : node.children.size() == 2 ? applied(node.text, operand(0), operand(1))
                                                   : kUnknownComponent;
            default:
                return kUnknownComponent;
        }
    }

    [[nodiscard]] double argumentAt(const Node& constructor, int component, int depth) const {
        for (const Node* argument : constructor.children) {
            if (component < argument->type.components() || constructor.children.size() == 1) {
                return (*this)(*argument, component, depth);
            }
            component -= argument->type.components();
        }
        return kUnknownComponent;
    }

    static double applied(std::string_view operation, double a, double b) {
        return operation == "+"                         ? a + b
               : operation == "-"                       ? a - b
               : operation == "*"                       ? a * b
               : operation == "/"                       ? a / b
               : operation == "%" || operation == "mod" ? a - b * std::floor(a / b)
               : operation == "floor"                   ? std::floor(a)
               : operation == "sin"                     ? std::sin(a)
               : operation == "cos"                     ? std::cos(a)
                                                        : kUnknownComponent;
    }
};

bool hasZeroMean(std::span<const double> values, std::size_t stride = 1) {
    constexpr double kTolerance = 0.015;  // Enough for a circle with 3.14 for pi.
    double sum = 0;
    double largest = 0;
    for (std::size_t index = 0; index < values.size(); index += stride) {
        sum += values[index];
        largest = std::max(largest, std::abs(values[index]));
    }
    return std::isfinite(sum) && std::abs(sum) <= kTolerance * largest;
}

/// Whether the first is written as minus the second.
bool isNegationOf(const Program& program, const Node& negative, const Node& positive) {
    const auto isAlike = [](const Node* a, const Node* b) {
        return a->kind == b->kind && a->text == b->text;
    };
    return negative.kind == Node::Kind::Unary && negative.text == "-" &&
           std::ranges::equal(program.subtree(ungrouped(negative[0])), program.subtree(positive), isAlike);
}

}  // namespace

std::optional<SymmetricKernel> SymmetricKernel::of(const Dataflow& code, const Node& loop) {
    const std::optional<CountedLoop> counted = countedLoop(code, loop);
    const Node* declarator = counted ? counted->counter->declarator : nullptr;
    if (declarator == nullptr || declarator->children.empty() || !loop[kLoopStart].holds(*declarator)) {
        return std::nullopt;
    }
    SymmetricKernel kernel;
    kernel.start = declarator->children.front();
    const double first = kernel.start->scalarValue().value_or(kUnknownComponent);
    const double iterations = std::isnan(first) ? 0 : counted->iterations.value_or(0);
    if (iterations < 2 || iterations > kMostKernelIterations) {
        kernel.offsets = {kernel.start};
        return isNegationOf(code.program(), ungrouped(*kernel.start), ungrouped(*counted->bound))
                   ? std::optional(kernel)
                   : std::nullopt;
    }
    for (const Node* node : code.program().subtree(loop[kLoopBody])) {
        for (int component = 0;
             node->type.isNumeric() && !node->isConstant && component < node->type.components();
             ++component) {
            std::vector<double> values;
            while (static_cast<double>(values.size()) <= iterations &&
                   (values.empty() || std::isfinite(values.back()))) {
                const double count = first + counted->step * static_cast<double>(values.size());
                values.push_back(CounterEvaluator{code, counted->counter, count}(*node, component));
            }
            if (hasZeroMean(std::span(values).first(values.size() - 1))) {
                values.pop_back();
            }
            if (static_cast<double>(values.size()) >= iterations && hasZeroMean(values) &&
                std::ranges::count(values, 0.0) < std::ssize(values)) {
                kernel.offsets.push_back(node);
                kernel.series_.push_back(std::move(values));
            }
        }
    }
    return kernel.offsets.empty() ? std::nullopt : std::optional(std::move(kernel));
}

bool SymmetricKernel::allowsTrimming(int iterations) const {
    return std::ranges::all_of(series_, [&](const std::vector<double>& values) {
        const std::ptrdiff_t left = std::ssize(values) - 2 * std::ptrdiff_t{iterations};
        return left > 0 && hasZeroMean(std::span(values).subspan(iterations, left));
    });
}

bool SymmetricKernel::allowsStride(double factor) const {
    return !series_.empty() && factor == std::round(factor) &&
           std::ranges::all_of(series_, [&](const std::vector<double>& values) {
               return hasZeroMean(values, static_cast<std::size_t>(factor));
           });
}

}  // namespace shadelab::glsl
