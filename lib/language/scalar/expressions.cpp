#include <fmt/core.h>

#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/ranges.hpp"
#include "language/scalar/lowering.hpp"

namespace shadelab::scalar {
namespace {

using Base = glsl::Type::Base;

std::vector<std::size_t> placesFrom(std::size_t first, std::size_t count) {
    std::vector<std::size_t> places(count);
    std::iota(places.begin(), places.end(), first);
    return places;
}

std::uint32_t bitsOfLiteral(Base base, double value) {
    return base == Base::Float ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                               : static_cast<std::uint32_t>(static_cast<std::int64_t>(value));
}

}  // namespace

std::size_t scalarCountOf(const glsl::Type& type) {
    std::size_t count = type.structure == nullptr ? type.components() : 0;
    if (type.length != 0) {
        count = type.length < 0 ? limits::kScalarOperations : type.length * scalarCountOf(type.element());
    }
    for (std::size_t index = 0;
         type.length == 0 && type.structure != nullptr && index < type.structure->members.size(); ++index) {
        count += scalarCountOf(type.structure->members[index].type);
    }
    if (count >= limits::kScalarOperations) {
        throw InputError(fmt::format("its {} is too long, or its length is not known", glsl::typeName(type)));
    }
    return count;
}

Ids Lowering::zerosOf(const Type& type) {
    Ids zeros(scalarCountOf(type), out_.constant(0));
    return zeros;
}

void Lowering::addLeaves(const std::string& name, const Type& type, Op op, Ids& leaves) {
    if (scalarCountOf(type) > 0 && type.length > 0) {
        for (int index = 0; index < type.length; ++index) {
            addLeaves(fmt::format("{}[{}]", name, index), type.element(), op, leaves);
        }
    } else if (type.structure != nullptr) {
        for (const glsl::Structure::Member& member : type.structure->members) {
            addLeaves(fmt::format("{}.{}", name, member.name), member.type, op, leaves);
        }
    } else {
        for (int component = 0; component < type.components(); ++component) {
            leaves.push_back(out_.append(type.base == Base::Sampler ? Op::Sampler : op, {},
                                         static_cast<std::uint32_t>(code_.leaves.size())));
            code_.leaves.push_back({name, glsl::typeName(type), component, type.base == Base::Float,
                                    type.isMatrix() ? fmt::format("{}[{}][{}]", name, component / type.rows,
                                                                  component % type.rows)
                                    : type.rows > 1 ? fmt::format("{}[{}]", name, component)
                                                    : name});
        }
    }
}

const Ids& Lowering::wholeOf(const Place& place) {
    using Storage = glsl::Variable::Storage;
    const glsl::Variable* variable = place.variable;
    if (variable == nullptr) {
        return place.temporary;
    }
    if (variable->storage != Storage::Uniform && variable->storage != Storage::Input) {
        // An initializer may read its own variable, and then gets nothing in particular.
        if (paths_.find(variable) == nullptr) {
            paths_.set(variable, zerosOf(variable->type));
        }
        return *paths_.find(variable);
    }
    const auto [known, isNew] = leaves_.try_emplace(variable);
    if (isNew) {
        addLeaves(std::string(variable->name), variable->type,
                  variable->storage == Storage::Input ? Op::Input : Op::Uniform, known->second);
    }
    return known->second;
}

Lowering::Place Lowering::placeOf(const Node& node) {
    if (node.kind == Node::Kind::Group) {
        return placeOf(node[0]);
    }
    const std::size_t count = scalarCountOf(node.type);
    if (node.kind != Node::Kind::Member && node.kind != Node::Kind::Index) {
        return node.kind == Node::Kind::Name ? Place{node.variable, {}, placesFrom(0, count)}
                                             : Place{nullptr, evaluate(node), placesFrom(0, count)};
    }
    Place place = placeOf(node[0]);
    std::vector<std::size_t> chosen;
    if (node.kind == Node::Kind::Index) {
        const std::size_t length = place.components.size() / count;
        const Id index = evaluate(node[1]).front();
        const std::optional<std::uint32_t> known = out_.bitsOf(index);
        chosen = placesFrom(std::min<std::size_t>(known.value_or(0), length - 1) * count, count);
        if (!known) {
            const Id stride = out_.constant(static_cast<std::uint32_t>(length));
            place.index =
                place.index == kNoId
                    ? index
                    : out_.emit(Op::IntAdd, {out_.emit(Op::IntMultiply, {place.index, stride}), index});
            for (const std::size_t shift : std::exchange(place.shifts, {})) {
                for (std::size_t element = 0; element < length; ++element) {
                    place.shifts.push_back(shift + place.components[element * count] -
                                           place.components.front());
                }
            }
        }
    } else if (const glsl::Structure* structure = node[0].type.structure) {
        std::size_t first = 0;
        for (std::size_t member = 0; structure->members[member].name != node.text; ++member) {
            first += scalarCountOf(structure->members[member].type);
        }
        chosen = placesFrom(first, count);
    } else {
        chosen = mapped(glsl::swizzleOf(node[0].type, node.text),
                        [](int at) { return static_cast<std::size_t>(at); });
    }
    place.components = mapped(chosen, [&](std::size_t at) { return place.components[at]; });
    return place;
}

void Lowering::giveName(const Ids& values, std::string_view name, bool isOfVariable) {
    if (!out_.isAsWritten() || isInLibrary_ || name.starts_with("shadelab_")) {
        return;
    }
    code_.names.push_back({std::string(name), isOfVariable});
    for (const Id value : values) {
        std::uint32_t& known = code_.instructions[value].name;
        if (known == 0 || (isOfVariable && !code_.names[known].isOfVariable)) {
            known = static_cast<std::uint32_t>(code_.names.size() - 1);
        }
    }
}

Ids Lowering::load(const Place& place) {
    const Ids& whole = wholeOf(place);
    if (place.variable != nullptr && out_.isAsWritten()) {
        giveName(whole, place.variable->name, place.variable->storage != glsl::Variable::Storage::Parameter);
    }
    return mapped(place.components, [&](std::size_t component) {
        if (place.index == kNoId || out_[whole[component]].op == Op::Sampler) {
            return whole[component];
        }
        Ids operands = {place.index};
        for (const std::size_t shift : place.shifts) {
            operands.push_back(whole[component + shift]);
        }
        return out_.emit(Op::Element, std::move(operands));
    });
}

void Lowering::store(const Place& place, const Ids& values) {
    if (place.variable == nullptr || &wholeOf(place) != paths_.find(place.variable)) {
        return;
    }
    Ids& whole = paths_.change(place.variable);
    const bool isLong = place.shifts.size() > kMostSelectedElements;
    for (std::size_t choice = 0; choice < place.shifts.size(); ++choice) {
        const Id isChosen =
            place.index == kNoId
                ? out_.constant(1)
                : out_.emit(Op::IntEqual, {place.index, out_.constant(static_cast<std::uint32_t>(choice))},
                            isLong ? kFreeOfCharge : 0);
        for (std::size_t at = 0; at < values.size(); ++at) {
            Id& stored = whole[place.components[at] + place.shifts[choice]];
            stored = place.index == kNoId
                         ? values[at]
                         : out_.emit(isLong ? Op::Replace : Op::Select, {isChosen, values[at], stored});
        }
    }
}

Ids Lowering::converted(Operand operand, Base base) {
    const Base from = operand.type.base;
    if (from == base || from > Base::Float) {
        return std::move(operand.values);
    }
    return mapped(operand.values, [&](Id value) {
        const Id zero = out_.constant(0);
        return base == Base::Bool ? scalarBinary("!=", from, value, zero)
               : from == Base::Bool
                   ? out_.emit(Op::Select, {value, out_.constant(bitsOfLiteral(base, 1)), zero})
               : base == Base::Float
                   ? out_.emit(from == Base::Int ? Op::IntToFloat : Op::UintToFloat, {value})
               : from == Base::Float
                   ? out_.emit(base == Base::Int ? Op::FloatToInt : Op::FloatToUint, {value})
                   : value;
    });
}

Ids Lowering::constructed(const Type& type, const std::vector<Operand>& arguments) {
    Ids all;
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        const bool isMember = type.length == 0 && type.structure != nullptr;
        const Ids values =
            converted(arguments[index], isMember ? type.structure->members[index].type.base : type.base);
        all.insert(all.end(), values.begin(), values.end());
    }
    const Type& from = arguments.front().type;
    if (!type.isMatrix() || arguments.size() > 1 || (all.size() > 1 && !from.isMatrix())) {
        all.resize(scalarCountOf(type), Id{all.front()});
        return all;
    }
    Ids matrix;
    for (int column = 0; column < type.columns; ++column) {
        for (int row = 0; row < type.rows; ++row) {
            const bool isCopied = from.isMatrix() && column < from.columns && row < from.rows;
            matrix.push_back(isCopied          ? all[column * from.rows + row]
                             : row != column   ? out_.number(0)
                             : from.isMatrix() ? out_.number(1)
                                               : all.front());
        }
    }
    return matrix;
}

Id Lowering::scalarBinary(std::string_view symbol, Base base, Id a, Id b) {
    const auto pick = [&](Op ofFloats, Op ofInts, Op ofUints) {
        return base == Base::Float ? ofFloats : base == Base::Int ? ofInts : ofUints;
    };
    if (symbol == "!=" || symbol == "^^") {
        return out_.emit(Op::Not, {scalarBinary("==", base, a, b)});
    }
    if (symbol == ">" || symbol == ">=") {
        return scalarBinary(symbol == ">" ? "<" : "<=", base, b, a);
    }
    if (symbol == "<=") {
        return base == Base::Float ? out_.emit(Op::LessOrEqual, {a, b})
                                   : out_.emit(Op::Not, {scalarBinary("<", base, b, a)});
    }
    if (base == Base::Float && (symbol == "-" || symbol == "/")) {
        return symbol == "-" ? out_.subtract(a, b) : out_.divide(a, b);
    }
    if (symbol == "%" && out_.isAsWritten()) {
        return out_.emit(base == Base::Int ? Op::IntRemainder : Op::UintRemainder, {a, b});
    }
    if (symbol == "%") {
        return out_.emit(Op::IntSubtract,
                         {a, out_.emit(Op::IntMultiply, {scalarBinary("/", base, a, b), b})});
    }
    const Op op = symbol == "+"    ? pick(Op::Add, Op::IntAdd, Op::IntAdd)
                  : symbol == "*"  ? pick(Op::Multiply, Op::IntMultiply, Op::IntMultiply)
                  : symbol == "<"  ? pick(Op::Less, Op::IntLess, Op::UintLess)
                  : symbol == "==" ? pick(Op::Equal, Op::IntEqual, Op::IntEqual)
                  : symbol == "-"  ? Op::IntSubtract
                  : symbol == "/"  ? (base == Base::Int ? Op::IntDivide : Op::UintDivide)
                  : symbol == ">>" ? (base == Base::Int ? Op::IntShiftRight : Op::UintShiftRight)
                  : symbol == "<<" ? Op::ShiftLeft
                  : symbol == "&"  ? Op::BitAnd
                  : symbol == "|"  ? Op::BitOr
                                   : Op::BitXor;
    return out_.emit(op, {a, b});
}

Ids Lowering::matrixProduct(const Operand& left, const Operand& right) {
    // A vector on the left is a row.
    const int rows = left.type.isMatrix() ? left.type.rows : 1;
    const int inner = right.type.rows;
    Ids product;
    for (int column = 0; column < right.type.columns; ++column) {
        for (int row = 0; row < rows; ++row) {
            Ids ofRow;
            for (int at = 0; at < inner; ++at) {
                ofRow.push_back(left.values[at * rows + row]);
            }
            const auto ofColumn = right.values.begin() + column * inner;
            product.push_back(out_.dot(ofRow, {ofColumn, ofColumn + inner}));
        }
    }
    return product;
}

Ids Lowering::binary(std::string_view symbol, Operand left, Operand right) {
    const bool shifts = symbol == "<<" || symbol == ">>";
    const Base base = shifts ? left.type.base : std::max(left.type.base, right.type.base);
    for (Operand* operand : {&left, &right}) {
        operand->values = converted(*operand, base);
    }
    const std::size_t count = std::max(left.values.size(), right.values.size());
    if (symbol == "*" && (left.type.isMatrix() || right.type.isMatrix()) && !left.type.isScalar() &&
        !right.type.isScalar()) {
        return matrixProduct(left, right);
    }
    const bool compares = symbol == "==" || symbol == "!=";
    Ids result;
    for (std::size_t at = 0; at < count; ++at) {
        result.push_back(scalarBinary(compares ? "==" : symbol, base, left.values[at % left.values.size()],
                                      right.values[at % right.values.size()]));
    }
    if (!compares) {
        return result;
    }
    const Id all = std::accumulate(result.begin(), result.end(), out_.constant(1), [&](Id a, Id b) {
        return out_.emit(Op::Both, {a, b});
    });
    return {symbol == "==" ? all : out_.emit(Op::Not, {all})};
}

Ids Lowering::unary(const Node& node) {
    return mapped(evaluate(node[0]), [&](Id value) {
        return node.text == "-"   ? scalarBinary("-", node.type.base, out_.constant(0), value)
               : node.text == "!" ? out_.emit(Op::Not, {value})
               : node.text == "~" ? out_.emit(Op::BitXor, {value, out_.constant(~0U)})
                                  : value;
    });
}

Ids Lowering::assignment(const Node& node) {
    const Place place = placeOf(node[0]);
    const bool increments = node.kind == Node::Kind::Increment;
    Operand given = increments ? Operand{{out_.constant(bitsOfLiteral(node.type.base, 1))}, {node.type.base}}
                               : operandOf(node[1]);
    const Ids before = node.text == "=" ? Ids() : load(place);
    Ids after = node.text == "=" ? converted(std::move(given), node.type.base)
                                 : binary(node.text.substr(0, node.text.size() - 1), {before, node.type},
                                          std::move(given));
    store(place, after);
    return increments && node.first == node[0].first ? before : after;
}

Ids Lowering::choice(const Node& node) {
    const Id condition = evaluate(node[0]).front();
    const bool isLogical = node.kind == Node::Kind::Binary;
    const auto side = [&](bool holds) {
        return !isLogical                     ? evaluateAs(node[holds ? 1 : 2], node.type)
               : holds == (node.text == "&&") ? evaluate(node[1])
                                              : Ids{out_.constant(holds ? 1 : 0)};
    };
    // A compiler computes both sides if that is harmless and cheap.
    const auto needsBranch = [](const Node* inner) {
        return inner->kind == Node::Kind::Assign || inner->kind == Node::Kind::Increment ||
               glsl::callsUsersFunction(*inner) || glsl::isLookup(*inner);
    };
    if (!isInLibrary_ &&
        std::ranges::any_of(program_.subtree(node).subspan(node[0].index + 1 - node.firstIndex),
                            needsBranch)) {
        paths_.branch(
            condition, [&] { paths_.set(&node, side(true)); }, [&] { paths_.set(&node, side(false)); });
        Ids result = *paths_.find(&node);
        paths_.forget(&node);
        return result;
    }
    if (isLogical) {
        return {out_.emit(node.text == "&&" ? Op::Both : Op::Either, {condition, evaluate(node[1]).front()})};
    }
    Ids result = side(true);
    const Ids other = side(false);
    for (std::size_t at = 0; at < result.size(); ++at) {
        result[at] = out_.emit(Op::Select, {condition, result[at], other[at]});
    }
    return result;
}

Ids Lowering::evaluateKind(const Node& node) {
    switch (node.kind) {
        case Node::Kind::Literal:
            return {out_.constant(bitsOfLiteral(node.type.base, node.scalarValue().value_or(3.4e38)))};
        case Node::Kind::Length: {
            const Type& type = node[0].type;
            return {out_.constant(type.length != 0  ? type.length
                                  : type.isMatrix() ? type.columns
                                                    : type.rows)};
        }
        case Node::Kind::Name:
        case Node::Kind::Member:
        case Node::Kind::Index:
            return load(placeOf(node));
        case Node::Kind::Call:
            return call(node);
        case Node::Kind::Construct:
            return constructed(node.type,
                               mapped(node.children, [&](const Node* child) { return operandOf(*child); }));
        case Node::Kind::Unary:
            return unary(node);
        case Node::Kind::Increment:
        case Node::Kind::Assign:
            return assignment(node);
        case Node::Kind::Conditional:
            return choice(node);
        case Node::Kind::Binary: {
            if (node.text == "&&" || node.text == "||") {
                return choice(node);
            }
            Operand left = operandOf(node[0]);
            return binary(node.text, std::move(left), operandOf(node[1]));
        }
        case Node::Kind::Declarator: {
            Ids values = node.children.empty() ? zerosOf(node.type) : evaluateAs(node[0], node.type);
            paths_.set(node.variable, values);
            return values;
        }
        default:
            return mapped(node.children, [&](const Node* child) { return evaluate(*child); }).back();
    }
}

Ids Lowering::evaluate(const Node& node) {
    if (++nodesVisited_ > 8 * limits::kScalarOperations) {
        throw InputError("it is too long once its calls are inlined");
    }
    const bool wasHalf = std::exchange(out_.isHalf, isInLibrary_ ? out_.isHalf : precisions_.isHalf(node));
    const std::uint32_t outer = out_.expression;
    out_.startExpression();
    Ids values = evaluateKind(node);
    out_.expression = outer;
    out_.isHalf = wasHalf;
    return values;
}

}  // namespace shadelab::scalar
