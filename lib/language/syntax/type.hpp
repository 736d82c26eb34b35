#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shadelab::glsl {

struct Structure;

struct Type {
    enum class Base { Void, Bool, Int, Uint, Float, Sampler, Struct };
    /// The length of an array that has none yet, or whose size could not be worked out.
    static constexpr int kUnknownLength = -1;

    Base base = Base::Void;
    int rows = 1;  ///< The components of a vector, or of a matrix's column.
    int columns = 1;
    int length = 0;  ///< 0 unless it is an array.
    const Structure* structure = nullptr;
    std::string_view sampler;           ///< "samplerCube"
    std::array<int, 3> innerLengths{};  ///< Of an array of arrays, from the outside in, and then zeros.

    /// A scalar, vector or matrix.
    [[nodiscard]] bool isNumeric() const { return base >= Base::Bool && base <= Base::Float && length == 0; }
    [[nodiscard]] bool isFloating() const { return base == Base::Float && length == 0; }
    [[nodiscard]] bool isScalar() const { return isNumeric() && components() == 1; }
    [[nodiscard]] bool isMatrix() const { return columns > 1 && length == 0; }
    [[nodiscard]] int components() const { return rows * columns; }
    /// What indexing gives: an array's element, a matrix's column or a vector's component.
    [[nodiscard]] Type element() const;
    /// An array of these. The innermost dimension is lost if there is no room for it.
    [[nodiscard]] Type arrayOf(int count) const;

    bool operator==(const Type&) const = default;
};

struct Structure {
    struct Member {
        std::string_view name;
        Type type;
    };

    std::string_view name;  ///< Empty if it has none.
    std::vector<Member> members;
};

/// The type that a keyword such as vec3 or sampler2D names.
std::optional<Type> builtInType(std::string_view keyword);

/// As GLSL spells it: "vec3", "float[4]".
std::string typeName(const Type& type);

/// Whether a value is of the wanted type, or becomes so as an integer becomes a float in desktop GLSL.
bool convertsTo(const Type& given, const Type& wanted);

/// The type of `left symbol right`, or nothing if the operator does not take such operands.
std::optional<Type> resultOf(std::string_view symbol, const Type& left, const Type& right);

/// The components that a swizzle such as "zyx" selects. Empty if the letters are no swizzle of this type.
std::vector<int> swizzleOf(const Type& type, std::string_view letters);

/// Whether the constructor of `type` takes such arguments.
bool constructs(const Type& type, const std::vector<Type>& arguments);

/// GLSL for each scalar within a value, such as "p.N.x" or "m[1].y". It stops at `most` of them.
std::vector<std::pair<std::string, Type::Base>> scalarsOf(const std::string& value, const Type& type,
                                                          std::size_t most);

/// A literal or a constructor with these components, valid in every version of GLSL.
std::string literalOf(const Type& type, const std::vector<double>& components);

}  // namespace shadelab::glsl
