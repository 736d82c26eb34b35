#include <fmt/core.h>

#include <utility>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/ranges.hpp"
#include "language/scalar/lowering.hpp"

namespace shadelab::scalar {
namespace {

struct Primitive {
    std::string_view name;
    Op ofFloats;
    Op ofInts = Op::Constant;  ///< Constant where there is none.
    Op ofUints = Op::Constant;
};

// The functions that are one instruction for each component.
constexpr Primitive kPrimitives[] = {
    {"floor", Op::Floor},
    {"ceil", Op::Ceil},
    {"trunc", Op::Trunc},
    {"round", Op::Round},
    {"roundEven", Op::Round},
    {"fract", Op::Fract},
    {"sqrt", Op::Sqrt},
    {"inversesqrt", Op::InverseSqrt},
    {"sin", Op::Sin},
    {"cos", Op::Cos},
    {"exp2", Op::Exp2},
    {"log2", Op::Log2},
    {"abs", Op::Abs},
    {"sign", Op::Sign},
    {"min", Op::Min, Op::IntMin, Op::UintMin},
    {"max", Op::Max, Op::IntMax, Op::UintMax},
    {"dFdx", Op::DerivativeX},
    {"dFdy", Op::DerivativeY},
    {"bitCount", Op::Constant, Op::BitCount, Op::BitCount},
    {"findMSB", Op::Constant, Op::Constant, Op::HighestBit},
    {"not", Op::Constant, Op::Constant, Op::Not},
    {"floatToHalf", Op::FloatToHalf},
    {"halfToFloat", Op::Constant, Op::Constant, Op::HalfToFloat},
};

// Those that Form::AsWritten keeps whole.
constexpr Primitive kKeptFunctions[] = {
    {"pow", Op::Pow},   {"exp", Op::Exp},     {"log", Op::Log},   {"tan", Op::Tan},
    {"asin", Op::Asin}, {"acos", Op::Acos},   {"atan", Op::Atan}, {"mod", Op::Mod},
    {"mix", Op::Mix},   {"clamp", Op::Clamp}, {"step", Op::Step}, {"smoothstep", Op::Smoothstep}};

constexpr std::pair<std::string_view, std::string_view> kComponentwise[] = {
    {"lessThan", "<"}, {"lessThanEqual", "<="}, {"greaterThan", ">"},   {"greaterThanEqual", ">="},
    {"equal", "=="},   {"notEqual", "!="},      {"matrixCompMult", "*"}};

const glsl::Program& builtInLibrary() {
    static const std::shared_ptr<const glsl::Program> library =
        glsl::parseProgram(std::string(*embeddedFile("lib/language/scalar/built_ins.glsl")));
    return *library;
}

std::string_view withoutGrain(std::string_view name) {
    return name.substr(0, std::min(name.find("Fine"), name.find("Coarse")));
}

const glsl::Function& libraryFunctionFor(const glsl::Node& call) {
    const std::string name = fmt::format("gpu_{}", withoutGrain(call.text));
    const auto baseOf = [](const glsl::Variable* parameter) { return parameter->type.base; };
    for (const glsl::Function& function : builtInLibrary().functions) {
        if (function.name == name &&
            std::ranges::equal(function.parameters, call.function->parameters, {}, baseOf, baseOf)) {
            return function;
        }
    }
    throw InputError(fmt::format("the lab has no model of {}()", call.text));
}

}  // namespace

Ids Lowering::inlined(const glsl::Function& function, std::vector<Ids>& arguments) {
    if (std::ranges::count(functions_, &function) > 0 || std::ssize(functions_) > limits::kNestingDepth) {
        throw InputError(fmt::format("the calls of {}() nest too deeply", function.name));
    }
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        paths_.set(function.parameters[index], arguments[index]);
    }
    paths_.set(&function, zerosOf(function.result));
    functions_.push_back(&function);
    const std::uint32_t origin = out_.origin;
    const std::uint32_t caller = std::exchange(caller_, origin);
    paths_.block(&function, [&] { statement((*function.definition)[0]); });
    caller_ = caller;
    out_.origin = origin;
    functions_.pop_back();

    for (std::size_t index = 0; index < arguments.size(); ++index) {
        arguments[index] = *paths_.find(function.parameters[index]);
        paths_.forget(function.parameters[index]);
    }
    Ids result = *paths_.find(&function);
    giveName(result, function.name, false);
    paths_.forget(&function);
    return result;
}

Ids Lowering::call(const Node& node) {
    if (glsl::isLookup(node)) {
        return lookup(node);
    }
    const std::vector<const glsl::Variable*>& parameters = node.function->parameters;
    std::vector<Ids> arguments;
    std::vector<Place> places(parameters.size());
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        if (parameters[index]->passesOut) {
            places[index] = placeOf(node[index]);
        }
        arguments.push_back(parameters[index]->passesOut ? load(places[index])
                                                         : evaluateAs(node[index], parameters[index]->type));
    }
    Ids result =
        node.function->definition != nullptr ? inlined(*node.function, arguments) : builtIn(node, arguments);
    for (std::size_t index = 0; index < parameters.size(); ++index) {
        store(places[index], arguments[index]);
    }
    return result;
}

std::optional<Ids> Lowering::primitive(const Node& node, const std::vector<Ids>& arguments) {
    const Type::Base base = node.function->parameters.front()->type.base;
    const auto* comparison =
        findBy(kComponentwise, node.text, &std::pair<std::string_view, std::string_view>::first);
    const Primitive* row = findBy(kPrimitives, withoutGrain(node.text), &Primitive::name);
    row = row == nullptr && out_.isAsWritten() ? findBy(kKeptFunctions, node.text, &Primitive::name) : row;
    const Op op = row == nullptr                                       ? Op::Constant
                  : row->ofFloats == Op::Atan && arguments.size() == 2 ? Op::Atan2
                  : base == Type::Base::Float                          ? row->ofFloats
                  : base == Type::Base::Int                            ? row->ofInts
                                                                       : row->ofUints;
    const bool selects =
        node.text == "mix" && node.function->parameters.back()->type.base == Type::Base::Bool;
    if (comparison == nullptr && op == Op::Constant && !selects) {
        return std::nullopt;
    }
    Ids result;
    for (int component = 0; component < node.type.components(); ++component) {
        const Ids own =
            mapped(arguments, [&](const Ids& values) { return values[component % values.size()]; });
        result.push_back(selects                 ? out_.emit(Op::Select, {own[2], own[1], own[0]})
                         : comparison != nullptr ? scalarBinary(comparison->second, base, own[0], own[1])
                                                 : out_.emit(op, own));
    }
    return result;
}

Ids Lowering::builtIn(const Node& node, std::vector<Ids>& arguments) {
    if (arguments.empty()) {
        throw InputError(fmt::format("{}() is never defined", node.text));
    }
    const Ids& first = arguments.front();
    const Type& type = node.function->parameters.front()->type;
    if (node.text == "dot" && out_.isAsWritten()) {
        return {out_.dot(first, arguments[1])};
    }
    if (node.text.find("BitsTo") != std::string_view::npos) {
        if (out_.isAsWritten()) {
            throw InputError("it reads the bits of a float");
        }
        return first;
    }
    if (node.text == "isConstantEqualTo") {
        return {out_.constant(first == arguments.back() ? 1 : 0)};
    }
    if (node.text == "any" || node.text == "all") {
        Id result = first.front();
        for (const Id value : std::span(first).subspan(1)) {
            result = out_.emit(node.text == "any" ? Op::Either : Op::Both, {result, value});
        }
        return {result};
    }
    if (node.text == "transpose" || node.text == "outerProduct") {
        Ids result;
        for (int column = 0; column < node.type.columns; ++column) {
            for (int row = 0; row < node.type.rows; ++row) {
                result.push_back(arguments.size() == 1 ? first[row * type.rows + column]
                                                       : out_.multiply(first[row], arguments[1][column]));
            }
        }
        return result;
    }
    std::optional<Ids> result = primitive(node, arguments);
    return result ? std::move(*result) : fromLibrary(node, arguments);
}

Ids Lowering::fromLibrary(const Node& node, std::vector<Ids>& arguments) {
    const glsl::Function& function = libraryFunctionFor(node);
    const bool wasInLibrary = std::exchange(isInLibrary_, true);
    Ids result;
    if (function.parameters.front()->type.isScalar() && function.result.components() == 1) {
        const std::size_t count =
            std::ranges::max(mapped(arguments, [](const Ids& values) { return values.size(); }));
        for (std::size_t component = 0; component < count; ++component) {
            std::vector<Ids> own =
                mapped(arguments, [&](const Ids& values) { return Ids{values[component % values.size()]}; });
            result.push_back(inlined(function, own).front());
            for (std::size_t index = 0; index < own.size(); ++index) {
                arguments[index][component % arguments[index].size()] = own[index].front();
            }
        }
    } else {
        for (std::size_t index = 0; index < arguments.size(); ++index) {
            const Type& wanted = function.parameters[index]->type;
            if (wanted.isMatrix()) {
                arguments[index] =
                    constructed(wanted, {{arguments[index], node.function->parameters[index]->type}});
            }
            arguments[index].resize(wanted.components(), out_.constant(0));
        }
        result = constructed(node.type, {{inlined(function, arguments), function.result}});
    }
    isInLibrary_ = wasInLibrary;
    return result;
}

Ids Lowering::lookup(const Node& node) {
    const auto has = [&](std::string_view part) { return node.text.find(part) != std::string_view::npos; };
    const auto isOfKind = [&](std::string_view part) {
        return node[0].type.sampler.find(part) != std::string_view::npos;
    };
    const std::vector<Ids> arguments =
        mapped(node.children, [&](const Node* child) { return evaluate(*child); });
    const Id sampler = arguments.front().front();
    Ids result = zerosOf(node.type);
    if (has("Size") || has("Query") || arguments.size() < 2) {
        for (std::uint32_t axis = 0; axis < result.size() && has("Size"); ++axis) {
            result[axis] = out_.emit(Op::TextureSize, {sampler}, axis);
        }
        return result;
    }
    if (out_.isAsWritten() && (has("Gather") || node[0].type.sampler != "sampler2D")) {
        throw InputError(fmt::format("it calls {}() on a {}", node.text, node[0].type.sampler));
    }
    const bool fetches = has("Fetch");
    Ids coordinates = fetches ? arguments[1] : converted({arguments[1], node[1].type}, Type::Base::Float);
    for (std::size_t at = 0; has("Proj") && at + 1 < coordinates.size(); ++at) {
        coordinates[at] = out_.divide(coordinates[at], coordinates.back());
    }
    const Id depth = coordinates[std::min<std::size_t>(isOfKind("Cube") ? 3 : 2, coordinates.size() - 1)];
    coordinates.resize(isOfKind("Cube") || isOfKind("3D") ? 3 : 2, out_.constant(0));

    constexpr std::size_t kFirstOffset = 4;
    Ids operands = {sampler};
    operands.insert(operands.end(), coordinates.begin(), coordinates.end());
    operands.resize(kFirstOffset + 2, out_.constant(0));
    for (std::size_t index = 2; index < arguments.size(); ++index) {
        if (node[index].type.base == Type::Base::Int && arguments[index].size() > 1) {
            std::copy_n(arguments[index].begin(), 2, operands.begin() + kFirstOffset);
        } else {
            operands.insert(operands.end(), arguments[index].begin(), arguments[index].end());
        }
    }
    const bool isOfFirstLevel =
        has("Gather") || (has("Lod") && out_.numberOf(arguments.back().front()) == 0.0F);
    const LookupKind kind = fetches          ? LookupKind::Fetch
                            : isOfFirstLevel ? LookupKind::FirstLevel
                                             : LookupKind::Filtered;
    const Id tap = out_.emit(Op::Lookup, std::move(operands), static_cast<std::uint32_t>(kind));
    for (std::uint32_t component = 0; component < result.size(); ++component) {
        const bool takesRed = has("Gather") || isOfKind("Shadow");
        const Id texel = out_.emit(Op::Texel, {tap}, takesRed ? 0 : component);
        // The texture unit compares and converts.
        result[component] =
            isOfKind("Shadow")
                ? out_.emit(Op::Replace, {out_.emit(Op::LessOrEqual, {depth, texel}, kFreeOfCharge),
                                          out_.number(1), out_.number(0)})
            : node.type.base != Type::Base::Float ? out_.emit(Op::FloatToInt, {texel}, kFreeOfCharge)
                                                  : texel;
    }
    return result;
}

}  // namespace shadelab::scalar
