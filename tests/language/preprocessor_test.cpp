#include "language/preprocessor.hpp"

#include "language/webgl_rules.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::glsl {
namespace {

using test::contains;
using test::refusalOf;

std::string compact(std::string_view text) {
    std::string letters;
    for (const Token& token : tokenize(text)) {
        letters += token.text;
    }
    return letters;
}

UserSource preprocessed(std::string_view text, const Defines& overrides = {},
                        const std::filesystem::path& file = "a.frag") {
    Preprocessor preprocessor({}, overrides);
    preprocessor.add({"a.frag", text}, file);
    return preprocessor.source;
}

std::string expansion(std::string_view text, const Defines& overrides = {}) {
    return compact(preprocessed(text, overrides).text);
}

// The expected texts follow the rules of C, section 6.10.3, which GLSL takes over.
TEST(Preprocessor, ExpandsMacrosAsCDoes) {
    EXPECT_EQ(expansion("#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)"), "2*9*g");
    EXPECT_EQ(expansion("#define x x+1\n#define id(a) a\nid(id(x))"), "x+1");
    EXPECT_EQ(
        expansion("#define cat(a,b) a##b\n#define N 2\n#define up(a,b) cat(a,b)\ncat(v,N) up(vec,N) cat(,z)"),
        "vNvec2z");
    EXPECT_EQ(expansion("#define f(a,b) b a\nf((1,2),\n3) f"), "3(1,2)f");
    EXPECT_EQ(expansion("#define f (a)\n#define g() 1\nf g()\n#undef f\nf"), "(a)1f");
    EXPECT_EQ(expansion("#define L a \\\n b\nL // c \\\n d\ne"), "abe");
    EXPECT_TRUE(contains(preprocessed("#define M -1\nx-M").text, "x- -1"));
}

TEST(Preprocessor, EvaluatesConditions) {
    for (const char* holds : {"1+2*3==7", "(1<<4|1)==0x11", "!defined X&&defined(N)", "-N/2==-1&&010==8",
                              "0||~0", "1||1/0", "-1&&2", "-7%2==-1", "1<<31<0", "-8>>1==-4"}) {
        const std::string text =
            "#define N 3\n#if " + std::string(holds) + "\nyes\n#elif 1\nno\n#else\nnever\n#endif";
        EXPECT_EQ(expansion(text), "yes") << holds;
    }
    EXPECT_EQ(
        expansion("#if 0\n#if 1\na\n#else\n#include \"none\"\n#endif\n#elif UNKNOWN\nb\n#else\nc\n#endif"),
        "c");
}

std::string ownExpansion(std::string_view text) {
    Preprocessor preprocessor(Flags{{"A", true}, {"B", false}});
    preprocessor.define({{"chosen", "first"}});
    return preprocessor.expand(text);
}

TEST(Preprocessor, NestsConditionsOnFlags) {
    EXPECT_EQ(ownExpansion("#if B\n#if A\n1\n#endif\n2\n#elif !(A && B) && (B || A)\n3\n#else\n4\n#endif\n"),
              "3\n");
    EXPECT_EQ(ownExpansion("#ifndef G\n#define G\n1\n#endif\n#ifndef G\n2\n#endif\n"), "1\n");
}

TEST(Preprocessor, FailsOnAMistakeInATemplate) {
    for (const char* text :
         {"#if C\n#endif", "#if B\n#if C\n#endif\n#endif", "#if A\n#elif C\n#endif", "#if A || C\n#endif",
          "#if chosen\n#endif", "#if B\n#elsif A\n#endif", "#if A\n", "#endif", "#if (A\n#endif",
          "#pragma once", "#if A\n#else\n#else\n#endif", "#include \"none.glsl\""}) {
        EXPECT_THROW(ownExpansion(text), std::logic_error) << text;
    }
    EXPECT_THROW(Preprocessor().include("glsl/none.glsl"), std::logic_error);
}

TEST(Preprocessor, KeepsTheLayoutOfATemplate) {
    EXPECT_EQ(ownExpansion("#define q(x) x\n// chosen\nint A;     // aligned\n#if B\n\n// B\n#endif\n"
                           "    y = q(chosen(a) * q(b));\n\nz;\n"),
              "// chosen\nint A;     // aligned\n    y = first(a) * b;\n\nz;\n");
}

TEST(Preprocessor, OverridesReplaceDefinesAndAnswerConditions) {
    EXPECT_EQ(expansion("int N;\n#define N 4\nN", {{"N", "9"}}), "intN;9");
    EXPECT_EQ(expansion("#define S 2.0\n1/S", {{"S", "3"}}), "1/3.0");
    EXPECT_EQ(expansion("//#define FOG\n#ifdef FOG\nfog\n#endif", {{"FOG", "1"}}), "fog");
    EXPECT_EQ(expansion("#define FOG\n#ifdef FOG\nfog\n#endif", {{"FOG", "undefined"}}), "");
}

TEST(Preprocessor, KeepsLinesAndCommentsThroughIncludes) {
    const test::ScratchFolder folder;
    folder.write("part.glsl",
                 "#pragma once\n\nfloat\xC2\xA0"
                 "part;  // gain \xE2\x80\x94 \xD0\xB6\n");
    const UserSource source =
        preprocessed("#include \"part.glsl\"\n#include \"part.glsl\"\n/* a\nb */ int own;\r\n", {},
                     folder.path() / "a.frag");
    EXPECT_EQ(compact(source.text), "floatpart;intown;");
    EXPECT_TRUE(contains(source.text, "// gain"));
    const std::vector<Token> tokens = tokenize(source.text);
    EXPECT_TRUE(contains(source.lineAt(tokens[1].text.data() - source.text.data()).file, "part.glsl"));
    EXPECT_EQ(source.lineAt(tokens[1].text.data() - source.text.data()).number, 3);
    EXPECT_EQ(source.lineAt(tokens[4].text.data() - source.text.data()).number, 4);
}

TEST(Preprocessor, RefusesWhatWouldNeverEnd) {
    std::string doubling = "#define m0 x\n";
    for (int level = 1; level < 40; ++level) {
        const std::string below = " m" + std::to_string(level - 1);
        doubling.append("#define m").append(std::to_string(level)).append(below).append(below).append("\n");
    }
    EXPECT_TRUE(contains(refusalOf([&] { expansion(doubling + "m39"); }), "limit"));
    EXPECT_TRUE(contains(refusalOf([] { expansion("#if " + std::string(5000, '(')); }), "nested"));
    EXPECT_TRUE(
        contains(refusalOf([] { expansion("#define f(a) a\nf(1"); }), "a.frag:2: the call of the macro f"));
    EXPECT_TRUE(contains(refusalOf([] { expansion("x\n#ifdef A\n"); }), "no #endif\n    #ifdef A"));
}

// A driver may happen to give zeros anyway, so the text is what can be checked.
TEST(WebGlRules, StartEveryVariableAtZero) {
    const auto program = parseProgram(
        "uniform float u; vec2 g, h = vec2(1); struct S { float a; int b[2]; } s;"
        "float f(in float k, out vec3 o) { for (float i, t = k; i < t; i++) { highp ivec2 n; S l; } }");
    Emitter edits(*program);
    const std::string startup = zeroVariables(*program, edits);
    const std::string text = compact(edits.result());
    for (const char* part : {"uniformfloatu;", "g=vec2(0),h=vec2(1);", "{floata;intb[2];}", "{o=vec3(0);for",
                             "i=float(0),t=k;", "n=ivec2(0);", "Sl;l.a=float(0);for(", "returnfloat(0);}"}) {
        EXPECT_TRUE(contains(text, part));
    }
    EXPECT_TRUE(contains(compact(startup), "s.b.length();++shadelab_i1){s.b[shadelab_i1]=int(0);}"));
}

}  // namespace
}  // namespace shadelab::glsl
