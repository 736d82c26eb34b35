#include "language/later_glsl.hpp"

namespace shadelab::glsl {

void lowerInitializerLists(const Program& program, Emitter& edits) {
    for (const Node* node : program.nodes) {
        if (isInitializerList(*node)) {
            edits.replaceToken(node->first, typeName(node->type) + '(');
            if (program.tokens[node->last - 1].text == ",") {
                edits.replaceToken(node->last - 1, "");
            }
            edits.replaceToken(node->last, ")");
        }
    }
}

bool needsLaterGlsl(const Program& program) {
    static const Names functions = wordsIn(
        "fma frexp ldexp bitfieldExtract bitfieldInsert bitfieldReverse bitCount findLSB findMSB uaddCarry "
        "usubBorrow "
        "umulExtended imulExtended packUnorm4x8 packSnorm4x8 unpackUnorm4x8 unpackSnorm4x8 textureGather "
        "textureGatherOffset textureGatherOffsets textureQueryLod textureQueryLevels");
    return std::ranges::any_of(program.nodes, [](const Node* node) {
        return node->type.innerLengths[0] != 0 ||
               (node->kind == Node::Kind::Call && node->function->origin == Function::Origin::BuiltIn &&
                functions.contains(node->text));
    });
}

}  // namespace shadelab::glsl
