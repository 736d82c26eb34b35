#include "language/syntax/built_ins.hpp"

#include <algorithm>

#include "core/ranges.hpp"
#include "core/text.hpp"

namespace shadelab::glsl {
namespace {

// In a form, the first letter is the result and the others are the parameters. F, I, U and B stand for
// scalars and vectors of one size, and f, i, u and b for scalars. 2, 3 and 4 are vectors of floats, M is any
// matrix, T its transpose, and C and R its column and row. A > marks an out parameter, and _ is void.
struct BuiltInRow {
    const char* names;
    const char* forms;
    int perComponent;  // The rough cost, in multiplications.
    int perCall = 0;
};

constexpr BuiltInRow kBuiltInRows[] = {
    {"radians degrees floor ceil trunc round roundEven", "FF", 1},
    {"fract dFdx dFdy fwidth", "FF", 2},
    {"sqrt inversesqrt", "FF", 4},
    {"sin cos", "FF", 22},
    {"exp exp2 log log2", "FF", 18},
    {"asin acos", "FF", 20},
    {"tan sinh cosh tanh asinh acosh atanh", "FF", 45},
    {"atan", "FF FFF", 35},
    {"pow", "FFF", 40},
    {"abs sign", "FF II", 1},
    {"mod", "FFF FFf", 6},
    {"modf", "FF>F", 3},
    {"min max", "FFF FFf III IIi UUU UUu", 2},
    {"clamp", "FFFF FFff IIII IIii UUUU UUuu", 3},
    {"mix", "FFFF FFFf FFFB IIIB UUUB BBBB", 3},
    {"step", "FFF FfF", 2},
    {"smoothstep", "FFFF FffF", 10},
    {"fma", "FFFF", 1},
    {"dFdxFine dFdyFine fwidthFine dFdxCoarse dFdyCoarse fwidthCoarse", "FF", 2},
    {"frexp", "FF>I", 3},
    {"ldexp", "FFI", 2},
    {"bitfieldExtract", "IIii UUii", 3},
    {"bitfieldInsert", "IIIii UUUii", 4},
    {"bitfieldReverse", "II UU", 4},
    {"bitCount findLSB findMSB", "II IU", 4},
    {"uaddCarry usubBorrow", "UUU>U", 2},
    {"umulExtended", "_UU>U>U", 4},
    {"imulExtended", "_II>I>I", 4},
    {"packUnorm4x8 packSnorm4x8", "u4", 4},
    {"unpackUnorm4x8 unpackSnorm4x8", "4u", 16},
    {"isnan isinf", "BF", 1},
    {"floatBitsToInt", "IF", 0},
    {"floatBitsToUint", "UF", 0},
    {"intBitsToFloat", "FI", 0},
    {"uintBitsToFloat", "FU", 0},
    {"packSnorm2x16 packUnorm2x16 packHalf2x16", "u2", 6},
    {"unpackSnorm2x16 unpackUnorm2x16 unpackHalf2x16", "2u", 12},
    {"length", "fF", 2, 4},
    {"distance", "fFF", 3, 4},
    {"dot", "fFF", 2},
    {"cross", "333", 3},
    {"normalize", "FF", 3, 6},
    {"reflect", "FFF", 4},
    {"faceforward", "FFFF", 4},
    {"refract", "FFFf", 6, 10},
    {"matrixCompMult", "MMM", 1},
    {"outerProduct", "MCR", 3},
    {"transpose", "TM", 0},
    {"determinant", "fM", 2},
    {"inverse", "MM", 6},
    {"lessThan lessThanEqual greaterThan greaterThanEqual", "BFF BII BUU", 1},
    {"equal notEqual", "BFF BII BUU BBB", 1},
    {"any all", "bB", 1},
    {"not", "BB", 1},
};

Type typeOfLetter(char letter, int rows, int columns) {
    const std::size_t base = std::string_view(" biuf").find(static_cast<char>(letter | 0x20));
    if (letter >= 'A' && base != std::string_view::npos) {
        return {static_cast<Type::Base>(base), letter < 'a' ? rows : 1};
    }
    switch (letter) {
        case '_':
            return {};
        case 'M':
            return {Type::Base::Float, rows, columns};
        case 'T':
            return {Type::Base::Float, columns, rows};
        case 'C':
            return {Type::Base::Float, rows};
        case 'R':
            return {Type::Base::Float, columns};
        default:
            return {Type::Base::Float, letter - '0'};
    }
}

class BuiltInTable {
public:
    BuiltInTable() {
        for (const BuiltInRow& row : kBuiltInRows) {
            for (const std::string_view name : split(row.names, ' ')) {
                for (const std::string_view form : split(row.forms, ' ')) {
                    addForm(row, name, form);
                }
            }
        }
        for (int rows = 1; rows <= 4; ++rows) {
            for (const Type::Base base : {Type::Base::Int, Type::Base::Uint, Type::Base::Float}) {
                lookups_.push_back({"texture", {base, rows}, {}, Function::Origin::BuiltIn, nullptr, 0, 80});
            }
        }
    }

    std::map<std::string_view, std::vector<const Function*>> overloads;

    [[nodiscard]] const Function* lookupGiving(const Type& result) const {
        return findBy(lookups_, result, &Function::result);
    }

private:
    void addForm(const BuiltInRow& row, std::string_view name, std::string_view form) {
        const bool hasMatrix = form.find('M') != std::string_view::npos;
        for (int rows = hasMatrix ? 2 : 1; rows <= 4; ++rows) {
            for (int columns = hasMatrix ? 2 : 4; columns <= 4; ++columns) {
                Function& function = functions_.emplace_back(
                    Function{name, typeOfLetter(form[0], rows, columns), {}, Function::Origin::BuiltIn});
                int components = 1;
                for (std::size_t at = 1; at < form.size(); ++at) {
                    const bool isOut = form[at] == '>';
                    at += isOut ? 1 : 0;
                    const Type type = typeOfLetter(form[at], rows, columns);
                    components = std::max(components, type.components());
                    function.parameters.push_back(&parameters_.emplace_back(
                        Variable{.type = type, .passesIn = !isOut, .passesOut = isOut}));
                }
                function.operations = row.perComponent * components + row.perCall;
                overloads[name].push_back(&function);
            }
        }
    }

    std::deque<Function> functions_;
    std::deque<Variable> parameters_;
    std::vector<Function> lookups_;
};

Type resultOfLookup(std::string_view name, std::string_view sampler) {
    const auto has = [&](std::string_view part) { return sampler.find(part) != std::string_view::npos; };
    if (name == "textureSize") {
        const int sides = has("3D") ? 3 : has("1D") || has("Buffer") ? 1 : 2;
        return {Type::Base::Int, sides + (has("Array") ? 1 : 0)};
    }
    if (name == "textureQueryLod") {
        return {Type::Base::Float, 2};
    }
    if (name == "textureQueryLevels") {
        return {Type::Base::Int};
    }
    const Type::Base base = sampler.starts_with('i')   ? Type::Base::Int
                            : sampler.starts_with('u') ? Type::Base::Uint
                                                       : Type::Base::Float;
    return {base, has("Shadow") && !name.starts_with("shadow") && !name.starts_with("textureGather") ? 1 : 4};
}

}  // namespace

const char* const kBuiltInVariables =
    "in vec4 gl_FragCoord; in bool gl_FrontFacing; in vec2 gl_PointCoord; in int gl_PrimitiveID;"
    "out vec4 gl_FragColor; out vec4 gl_FragData[8]; out float gl_FragDepth;"
    "in int gl_SampleID; in vec2 gl_SamplePosition; in bool gl_HelperInvocation;"
    "in int gl_VertexID; in int gl_InstanceID; out vec4 gl_Position; out float gl_PointSize;";

std::vector<const Function*> builtInFunctions(std::string_view name, const std::vector<Type>& arguments) {
    static const BuiltInTable table;
    static const Names lookups = wordsIn(
        "texture textureSize textureProj textureLod textureOffset texelFetch texelFetchOffset "
        "textureProjOffset "
        "textureLodOffset textureProjLod textureProjLodOffset textureGrad textureGradOffset textureProjGrad "
        "textureProjGradOffset texture1D texture1DLod texture1DProj texture2D texture2DLod texture2DProj "
        "texture2DProjLod texture2DRect texture3D texture3DLod texture3DProj textureCube textureCubeLod "
        "textureGather textureGatherOffset textureGatherOffsets textureQueryLod textureQueryLevels shadow1D "
        "shadow2D shadow2DProj texture2DLodEXT textureCubeLodEXT texture2DGradEXT textureCubeGradEXT");
    if (lookups.contains(name) && !arguments.empty() && arguments.front().base == Type::Base::Sampler) {
        return {table.lookupGiving(resultOfLookup(name, arguments.front().sampler))};
    }
    const auto found = table.overloads.find(name);
    return found == table.overloads.end() ? std::vector<const Function*>() : found->second;
}

}  // namespace shadelab::glsl
