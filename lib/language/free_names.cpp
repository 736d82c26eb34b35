#include "language/source.hpp"
#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"

namespace shadelab::glsl {
namespace {

// Keywords of desktop GLSL, or of some driver's, that a version of GLSL ES leaves free.
const Names& desktopKeywords() {
    static const Names words = wordsIn(
        "packed row_major column_major buffer shared precise sample patch subroutine filter active common "
        "partition superp smooth flat centroid noperspective coherent restrict readonly writeonly resource "
        "double dvec2 dvec3 dvec4 dmat2 dmat3 dmat4 sampler2DRect samplerBuffer image1D image2D image3D "
        "imageCube imageBuffer sampler2DMS");
    return words;
}

// Functions that desktop GLSL has, or that drivers add to it, and GLSL ES 3.00 has not.
const Names& desktopFunctions() {
    static const Names words = wordsIn(
        "noise1 noise2 noise3 noise4 fma frexp ldexp bitCount bitfieldExtract bitfieldInsert bitfieldReverse "
        "findLSB findMSB packUnorm4x8 unpackUnorm4x8 packSnorm4x8 unpackSnorm4x8 uaddCarry usubBorrow "
        "umulExtended imulExtended texture1D texture2D texture3D textureCube texture2DLod textureCubeLod "
        "texture2DProj shadow1D shadow2D ftransform textureGather textureQueryLod dFdxFine dFdyFine "
        "dFdxCoarse dFdyCoarse fwidthFine fwidthCoarse barrier");
    return words;
}

// Functions that old shaders often define for themselves.
const Names& newerFunctions() {
    static const Names words = wordsIn(
        "round roundEven trunc modf isnan isinf sinh cosh tanh asinh acosh atanh inverse transpose "
        "determinant "
        "outerProduct texelFetch textureSize textureLod textureGrad textureOffset packHalf2x16 "
        "unpackHalf2x16");
    return words;
}

const Renames& legacyLookups() {
    static const Renames renames = {{"texture1D", "texture"},
                                    {"texture2D", "texture"},
                                    {"texture3D", "texture"},
                                    {"textureCube", "texture"},
                                    {"texture2DProj", "textureProj"},
                                    {"texture2DLod", "textureLod"},
                                    {"texture3DLod", "textureLod"},
                                    {"textureCubeLod", "textureLod"},
                                    {"texture2DLodEXT", "textureLod"},
                                    {"textureCubeLodEXT", "textureLod"},
                                    {"texture2DGradEXT", "textureGrad"},
                                    {"textureCubeGradEXT", "textureGrad"}};
    return renames;
}

}  // namespace

std::string nameAsWritten(std::string_view name) {
    const std::string_view bare = name.substr(std::min(prefixedName("").size(), name.size()));
    const bool isTaken = bare == "texture" || desktopKeywords().contains(bare) ||
                         desktopFunctions().contains(bare) || newerFunctions().contains(bare);
    return std::string(isTaken && prefixedName(bare) == name ? bare : name);
}

std::string withFreeNames(std::string_view source, bool isLegacy) {
    const Names declared = namesDeclaredIn(source);
    const std::vector<Token> tokens = tokenize(source);
    // Where texture2D() becomes texture(), anything that was called texture is the user's own.
    bool ownsTexture = declared.contains("texture");
    for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
        ownsTexture = ownsTexture || (tokens[at].text == "texture" && tokens[at + 1].text != "(");
    }
    const bool callsLegacy = std::any_of(tokens.begin(), tokens.end(), [&](const Token& token) {
        return legacyLookups().contains(token.text) && !declared.contains(token.text);
    });

    TextEdits edits(source);
    bool inLayout = false;
    for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
        const std::string_view word = tokens[at].text;
        inLayout = word == "layout" || (inLayout && word != ")");
        const bool isName = tokens[at + 1].kind == Token::Kind::Symbol || declared.contains(word);
        const bool isTaken =
            desktopFunctions().contains(word) || (isLegacy && newerFunctions().contains(word));
        if ((desktopKeywords().contains(word) && isName && !inLayout) ||
            (isTaken && declared.contains(word)) || (word == "texture" && ownsTexture && callsLegacy)) {
            edits.replace(word, prefixedName(word));
        } else if (const auto modern = legacyLookups().find(word); modern != legacyLookups().end() &&
                                                                   tokens[at + 1].text == "(" &&
                                                                   !declared.contains(word)) {
            edits.replace(word, modern->second);
        }
    }
    return edits.result();
}

}  // namespace shadelab::glsl
