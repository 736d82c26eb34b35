#pragma once

#include <array>
#include <functional>
#include <variant>

#include "language/syntax/tree.hpp"

// A program in static single assignment form: each value is a vertex, with edges from those it is made of.
namespace shadelab::glsl {

class Dataflow;

/// What a value may depend on. A constant has none of these bits.
using Dependencies = std::uint16_t;
constexpr Dependencies kOnUniform = 1;
constexpr Dependencies kOnTime = 2;
constexpr Dependencies kOnX = 4;  ///< The pixel's column.
constexpr Dependencies kOnY = 8;
constexpr Dependencies kOnVarying = 16;  ///< Or any other input that differs between pixels.
constexpr Dependencies kOnTexel = 32;
constexpr Dependencies kOnIteration = 64;  ///< Of a loop in its own function, or in a caller.
constexpr Dependencies kOnLongLoop = 128;  ///< One that a compiler does not unroll.
constexpr Dependencies kOnParameter = 256;
constexpr Dependencies kOnState = 512;     ///< A global that the code changes.
constexpr Dependencies kOnSetting = 1024;  ///< A uniform that is left to the host, unlike the resolution.
/// A value with no other bits is the same throughout a frame.
constexpr Dependencies kPerFrame = kOnUniform | kOnSetting | kOnTime | kOnTexel;

/// What a uniform of this name is. Without one, each is just kOnUniform.
using UniformKinds = std::function<Dependencies(std::string_view name)>;

/// Where a value is kept, if anywhere. A function stands for its result.
using Place = std::variant<std::monostate, const Variable*, const Structure::Member*, const Function*>;

struct Edge {
    enum class Kind {
        Operand,
        Control,   ///< It only chooses, as a condition, an index or a texture coordinate does.
        Argument,  ///< Into a function.
        Result,    ///< Out of one.
        Store,     ///< Into a global.
        Member,    ///< Between a struct's member and all that is written to it or read from it, anywhere.
    };
    /// Four bits for each component of the later value, which say what it takes from the earlier.
    static constexpr std::uint16_t kEachComponent = 0x8421;
    static constexpr std::uint16_t kAllComponents = 0xFFFF;

    std::size_t value = 0;  ///< At the other end.
    Kind kind = Kind::Operand;
    std::uint16_t routing = kEachComponent;
};

struct Value {
    enum class Kind {
        Expression,
        Definition,  ///< A variable, as `node` leaves it.
        Merge,       ///< Where paths meet, or the condition under which a path is taken.
        Shared,      ///< One for all the values of a parameter, a result, a global or a member.
    };

    Kind kind = Kind::Expression;
    const Node* node = nullptr;  ///< Null for a shared one.
    Place place;
    int components = 1;                     ///< Those that are told apart, which only a vector has more of.
    std::array<Dependencies, 4> sources{};  ///< What each depends on, even with no inputs.
    std::vector<Edge> inputs;
    std::vector<Edge> users;
};

/// The first values are those of the program's nodes, by their indices.
std::vector<Value> buildValueGraph(const Dataflow& code, const UniformKinds& kinds);

}  // namespace shadelab::glsl
