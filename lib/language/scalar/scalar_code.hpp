#pragma once

#include <bit>
#include <map>
#include <string>
#include <vector>

#include "language/scalar/work.hpp"

// A shader as a GPU's compiler leaves it: scalar instructions in static single assignment form, with every
// call inlined. There are no branches. Each instruction has a mask, which says which lanes need it, and a
// wave runs it if any of its lanes does.
namespace shadelab::scalar {

/// An instruction's place in the code, and so also its value.
using Id = std::uint32_t;
using Ids = std::vector<Id>;
constexpr Id kNoId = ~Id{0};

enum class Op : std::uint8_t {
    // Leaves. `immediate` holds a constant's bits, or a place among ScalarCode::leaves.
    Constant,
    Uniform,
    Input,
    Sampler,
    // Masks. The `mask` of each is the nearest one that holds all its lanes.
    Start,
    Narrow,  ///< A mask and a condition.
    Join,    ///< Any number of masks.
    Loop,  ///< The lanes that enter, and those that go round again. Its `immediate` Carried come just before
           ///< it.
    Exited,  ///< The lanes that a mask has had in any iteration of a Loop.
    // The rest of a loop.
    Carried,  ///< The first value, and that for the next iteration.
    Latch,    ///< A mask and a value. Each lane keeps the value from when it was last in the mask.
    Repeat,   ///< Ends the body of a Loop.
    // Memory.
    Element,       ///< An index, and the values to choose from.
    Lookup,        ///< A sampler, three coordinates, two offsets, and any further arguments. See LookupKind.
    Texel,         ///< Component `immediate` of a Lookup.
    TextureSize,   ///< Of a sampler, along axis `immediate`.
    Interpolated,  ///< Only where both stages are one graph: the vertex stage's operand, as a fragment gets
                   ///< it.
    Dot,           ///< Only in Form::AsWritten: the components of one vector, and then those of the other.
    // All that follow are functions of up to three operands, lane by lane.
    Select,
    Merge,    ///< A Select where two paths meet.
    Replace,  ///< A Select for one element of a long array, of which a store costs only one.
    Add,
    Multiply,
    Negate,
    Abs,
    Saturate,
    Min,
    Max,
    Sign,
    Floor,
    Ceil,
    Trunc,
    Round,
    Fract,
    Reciprocal,
    Sqrt,
    InverseSqrt,
    Exp2,
    Log2,
    Sin,
    Cos,
    DerivativeX,
    DerivativeY,
    Less,
    LessOrEqual,
    Equal,
    IntLess,
    UintLess,
    IntEqual,
    Not,
    Both,
    Either,
    IntAdd,
    IntSubtract,
    IntMultiply,
    IntDivide,
    UintDivide,
    IntRemainder,  ///< These two are only in Form::AsWritten, since drivers differ on negative numbers.
    UintRemainder,
    IntMin,
    IntMax,
    UintMin,
    UintMax,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    IntShiftRight,
    UintShiftRight,
    BitCount,
    HighestBit,
    IntToFloat,
    UintToFloat,
    FloatToInt,
    FloatToUint,
    FloatToHalf,
    HalfToFloat,
    ToHalf,  ///< Only where both stages are one graph: a copy in a mediump variable.
    // Only in Form::AsWritten. Each has the operands of GLSL's own.
    Subtract,
    Divide,
    Pow,
    Exp,
    Log,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Mod,
    Mix,
    Clamp,
    Step,
    Smoothstep,
};

enum class Form {
    AsCompiled,  ///< With the instructions that a GPU has.
    AsWritten,   ///< For writing as GLSL again. It keeps GLSL's functions and its order, and has no loops.
};

/// The `immediate` of a Lookup.
enum class LookupKind : std::uint32_t { Filtered, FirstLevel, Fetch };

/// The `immediate` of a function of lanes that only stands for what other hardware does.
constexpr std::uint32_t kFreeOfCharge = 1;

/// A compiler keeps a longer array in memory, and not in registers.
constexpr std::size_t kMostSelectedElements = 8;

struct Instruction {
    Op op = Op::Constant;
    Ids operands;
    std::uint32_t immediate = 0;
    Id mask = 0;
    bool isHalf = false;           ///< GLSL ES lets it run at medium precision.
    std::uint32_t origin = 0;      ///< Among ScalarCode::origins.
    std::uint32_t expression = 0;  ///< The components of one operation on vectors have the same.
    std::uint32_t name = 0;        ///< Among ScalarCode::names.

    [[nodiscard]] bool isLeaf() const { return op <= Op::Sampler; }
    [[nodiscard]] bool isMask() const { return op >= Op::Start && op <= Op::Exited; }
};

/// One component of a uniform or an input, or a sampler.
struct Leaf {
    std::string name;  ///< Of the scalar, vector or matrix: "lights[1].color".
    std::string type;
    int component = 0;
    bool isFloat = true;
    std::string spelling;  ///< "lights[1].color[2]"
};

/// A line of the text, as one chain of calls reaches it. The first is no line at all.
struct Origin {
    std::uint32_t caller = 0;
    int line = 0;
    std::string function;
    int functionLine = 0;
};

/// What the author calls a value. The first is no name at all.
struct ValueName {
    std::string text;
    bool isOfVariable = false;  ///< Otherwise it is only that of a parameter or a function.
};

struct ScalarCode {
    Form form = Form::AsCompiled;
    std::vector<Instruction> instructions;  ///< The first is Start.
    std::vector<Leaf> leaves;
    std::vector<Origin> origins;
    std::vector<ValueName> names{1};
    std::map<std::string, Ids> outputs;
    Id discarded = kNoId;           ///< The mask of the lanes that discard.
    std::string inputDeclarations;  ///< As the text has them.
};

/// Compiles a whole stage, as the driver gets it. Throws InputError if it cannot be parsed or is too large,
/// or cannot have that form.
ScalarCode compileStage(std::string_view text, Form form = Form::AsCompiled);

}  // namespace shadelab::scalar
