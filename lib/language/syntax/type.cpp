#include "language/syntax/type.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/ranges.hpp"
#include "core/text.hpp"

namespace shadelab::glsl {
namespace {

using Base = Type::Base;

bool isInteger(const Type& type) {
    return type.base == Base::Int || type.base == Base::Uint;
}

std::map<std::string, Type, std::less<>> numericKeywords() {
    std::map<std::string, Type, std::less<>> types = {{"void", {}}};
    for (int rows = 1; rows <= 4; ++rows) {
        for (const Base base : {Base::Bool, Base::Int, Base::Uint, Base::Float}) {
            types[typeName({base, rows})] = {base, rows};
        }
        for (int columns = 2; rows > 1 && columns <= 4; ++columns) {
            const Type matrix{Base::Float, rows, columns};
            types[typeName(matrix)] = types[fmt::format("mat{}x{}", columns, rows)] = matrix;
        }
    }
    // Doubles are read as floats. Only the driver tells them apart.
    for (const auto& [name, type] : std::map(types)) {
        if (type.base == Base::Float) {
            types[type.isScalar() ? "double" : 'd' + name] = type;
        }
    }
    return types;
}

std::optional<Type> matrixProduct(const Type& left, const Type& right) {
    const int inner = left.isMatrix() ? left.columns : left.rows;
    if (inner != right.rows) {
        return std::nullopt;
    }
    return left.isMatrix() ? Type{Base::Float, left.rows, right.columns} : Type{Base::Float, right.columns};
}

std::optional<Type> arithmeticResult(std::string_view symbol, Type left, Type right) {
    left.base = right.base = std::max(left.base, right.base);
    if (left.isScalar() || right.isScalar()) {
        return left.isScalar() ? right : left;
    }
    if (symbol == "*" && (left.isMatrix() || right.isMatrix())) {
        return matrixProduct(left, right);
    }
    return left == right ? std::optional(left) : std::nullopt;
}

void addScalars(const std::string& value, const Type& type, std::size_t most,
                std::vector<std::pair<std::string, Base>>& scalars) {
    if (scalars.size() >= most) {
        return;
    }
    if (type.length != 0 || type.isMatrix()) {
        const int count = type.length != 0 ? type.length : type.columns;
        for (int index = 0; index < count && static_cast<std::size_t>(index) < most; ++index) {
            addScalars(fmt::format("{}[{}]", value, index), type.element(), most, scalars);
        }
    } else if (type.structure != nullptr) {
        for (const Structure::Member& member : type.structure->members) {
            addScalars(fmt::format("{}.{}", value, member.name), member.type, most, scalars);
        }
    } else if (type.isNumeric()) {
        for (int row = 0; row < type.rows && scalars.size() < most; ++row) {
            scalars.emplace_back(type.rows == 1 ? value : value + '.' + "xyzw"[row], type.base);
        }
    }
}

std::string scalarLiteral(Base base, double value) {
    if (base == Base::Bool) {
        return value != 0 ? "true" : "false";
    }
    if (base != Base::Float) {
        return fmt::format("{}{}", std::llround(value), base == Base::Uint ? "u" : "");
    }
    const std::string text = fmt::format("{}", static_cast<float>(value));
    return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

}  // namespace

Type Type::element() const {
    Type inner = *this;
    if (length != 0) {
        inner.length = innerLengths[0];
        inner.innerLengths = {innerLengths[1], innerLengths[2], 0};
    } else {
        (columns > 1 ? inner.columns : inner.rows) = 1;
    }
    return inner;
}

Type Type::arrayOf(int count) const {
    Type outer = *this;
    outer.innerLengths = {length, innerLengths[0], innerLengths[1]};
    outer.length = count;
    return outer;
}

std::optional<Type> builtInType(std::string_view keyword) {
    static const std::map<std::string, Type, std::less<>> types = numericKeywords();
    if (const auto found = types.find(keyword); found != types.end()) {
        return found->second;
    }
    const std::string_view bare =
        keyword.substr(keyword.starts_with('i') || keyword.starts_with('u') ? 1 : 0);
    for (const std::string_view prefix :
         {"sampler1D", "sampler2D", "sampler3D", "samplerCube", "samplerBuffer"}) {
        const std::string_view rest = bare.substr(std::min(prefix.size(), bare.size()));
        const bool isKnown = rest.empty() || rest == "Array" || rest == "Shadow" || rest == "ArrayShadow" ||
                             rest == "Rect" || rest == "RectShadow" || rest == "MS" || rest == "MSArray";
        if (bare.starts_with(prefix) && isKnown) {
            return Type{.base = Base::Sampler, .sampler = keyword};
        }
    }
    return std::nullopt;
}

std::string typeName(const Type& type) {
    if (type.length != 0) {
        std::string name = typeName(type.element());
        return name.insert(std::min(name.find('['), name.size()),
                           fmt::format("[{}]", type.length > 0 ? std::to_string(type.length) : ""));
    }
    if (type.base == Base::Struct || type.base == Base::Sampler) {
        return std::string(type.structure != nullptr ? type.structure->name : type.sampler);
    }
    if (type.isMatrix()) {
        return type.rows == type.columns ? fmt::format("mat{}", type.rows)
                                         : fmt::format("mat{}x{}", type.columns, type.rows);
    }
    const auto base = static_cast<std::size_t>(type.base);
    return type.rows == 1 ? std::array{"void", "bool", "int", "uint", "float"}.at(base)
                          : fmt::format("{}vec{}", std::array{"", "b", "i", "u", ""}.at(base), type.rows);
}

bool convertsTo(const Type& given, const Type& wanted) {
    if (given.length != 0 && wanted.length != 0) {
        const bool isNested = given.element().length != 0;
        return (isNested ? convertsTo(given.element(), wanted.element())
                         : given.element() == wanted.element()) &&
               (given.length == wanted.length || std::min(given.length, wanted.length) < 0);
    }
    if (given.isNumeric() && wanted.isNumeric() && isInteger(given) && wanted.base > given.base) {
        return given.rows == wanted.rows && given.columns == wanted.columns;
    }
    // An iChannel takes the type of whatever is bound to it, so any sampler will do for any other.
    return given == wanted || (given.base == Base::Sampler && wanted.base == Base::Sampler);
}

std::optional<Type> resultOf(std::string_view symbol, const Type& left, const Type& right) {
    const Type truth{Base::Bool};
    const auto ifHolds = [](bool holds, const Type& type) {
        return holds ? std::optional(type) : std::nullopt;
    };
    if (symbol == "==" || symbol == "!=") {
        return ifHolds(convertsTo(left, right) || convertsTo(right, left), truth);
    }
    if (symbol == "&&" || symbol == "||" || symbol == "^^") {
        return ifHolds(left == truth && right == truth, truth);
    }
    if (!left.isNumeric() || !right.isNumeric() || left.base == Base::Bool || right.base == Base::Bool) {
        return std::nullopt;
    }
    if (symbol == "<" || symbol == ">" || symbol == "<=" || symbol == ">=") {
        return ifHolds(left.isScalar() && right.isScalar(), truth);
    }
    const bool takesFloats = symbol == "+" || symbol == "-" || symbol == "*" || symbol == "/";
    if (!takesFloats && (!isInteger(left) || !isInteger(right))) {
        return std::nullopt;
    }
    if (symbol == "<<" || symbol == ">>") {
        return ifHolds(right.isScalar() || right.rows == left.rows, left);
    }
    return arithmeticResult(symbol, left, right);
}

std::vector<int> swizzleOf(const Type& type, std::string_view letters) {
    if (!type.isNumeric() || type.isMatrix() || letters.size() > 4) {
        return {};
    }
    for (const std::string_view set : {"xyzw", "rgba", "stpq"}) {
        const std::string_view usable = set.substr(0, static_cast<std::size_t>(type.rows));
        if (letters.find_first_not_of(usable) == std::string_view::npos) {
            return mapped(letters, [&](char letter) { return static_cast<int>(usable.find(letter)); });
        }
    }
    return {};
}

bool constructs(const Type& type, const std::vector<Type>& arguments) {
    if (type.length != 0) {
        return (type.length < 0 || std::ssize(arguments) == type.length) &&
               std::all_of(arguments.begin(), arguments.end(),
                           [&](const Type& given) { return convertsTo(given, type.element()); });
    }
    if (type.structure != nullptr) {
        const std::vector<Structure::Member>& members = type.structure->members;
        return std::equal(
            arguments.begin(), arguments.end(), members.begin(), members.end(),
            [](const Type& given, const auto& member) { return convertsTo(given, member.type); });
    }
    int components = 0;
    for (const Type& given : arguments) {
        if (!given.isNumeric() || components >= type.components()) {
            return false;
        }
        components += given.components();
    }
    const bool fillsAlone =
        arguments.size() == 1 && (components == 1 || (type.isMatrix() && arguments[0].isMatrix()));
    return type.isNumeric() && (fillsAlone || components >= type.components());
}

std::vector<std::pair<std::string, Type::Base>> scalarsOf(const std::string& value, const Type& type,
                                                          std::size_t most) {
    std::vector<std::pair<std::string, Base>> scalars;
    addScalars(value, type, most, scalars);
    return scalars;
}

std::string literalOf(const Type& type, const std::vector<double>& components) {
    std::vector<std::string> literals =
        mapped(components, [&](double component) { return scalarLiteral(type.base, component); });
    if (!type.isMatrix() && std::equal(literals.begin() + 1, literals.end(), literals.begin())) {
        literals.resize(1);
    }
    return type.isScalar() ? literals.front() : fmt::format("{}({})", typeName(type), join(literals, ", "));
}

}  // namespace shadelab::glsl
