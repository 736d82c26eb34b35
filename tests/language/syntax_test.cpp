#include <random>

#include "core/text.hpp"
#include "language/syntax/emitter.hpp"
#include "language/unified_diff.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::glsl {
namespace {

std::string faultIn(const std::string& text) {
    const auto program = parseProgram(text);
    return program->fault ? program->fault->cause : "";
}

constexpr const char* kDeclarations =
    "struct S { vec2 a[3]; int n; }; uniform S s; uniform mat2x3 m; uniform vec4 v; uniform uint u;"
    "uniform isampler2D t; const int N = 2 * 3; const vec3 C = vec3(1, 2, 4); float f(float x); vec2 f(vec2 "
    "x);";

std::shared_ptr<const Program> withExpression(const std::string& expression) {
    return parseProgram(kDeclarations + ("void main() { " + expression + "; }"));
}

const Node& expressionIn(const Program& program) {
    return (*program.declarations.back())[0][0][0];
}

// The expected types and values are from chapters 4, 5 and 8 of the specification of GLSL 3.30.
TEST(Syntax, GivesEachExpressionItsType) {
    for (const auto& [expression, type] : {std::pair("m * v.xy", "vec3"),
                                           {"v.rgb * m", "vec2"},
                                           {"m * transpose(m)", "mat3"},
                                           {"m[1]", "vec3"},
                                           {"s.a[s.n].y", "float"},
                                           {"s.a.length()", "int"},
                                           {"u >> 2", "uint"},
                                           {"1 + v", "vec4"},
                                           {"f(1)", "float"},
                                           {"f(v.xy)", "vec2"},
                                           {"max(s.n, 2)", "int"},
                                           {"max(s.n, 2.)", "float"},
                                           {"lessThan(v, v)", "bvec4"},
                                           {"texture(t, v.xy)", "ivec4"},
                                           {"outerProduct(C, v.xy)", "mat2x3"},
                                           {"float[](1., 2.)", "float[2]"},
                                           {"u > 1u ? 1 : .5", "float"},
                                           {"v, 0x1e", "int"},
                                           {"1e3", "float"}}) {
        const auto program = withExpression(expression);
        ASSERT_FALSE(program->fault) << expression << ": " << program->fault->cause;
        EXPECT_EQ(typeName(expressionIn(*program).type), type) << expression;
    }
    for (const char* wrong :
         {"v.xy * m", "v.xr", "C = C", "s.b", "v % v", "f(v)", "vec3(v.xy)", "vec2(1, 2, 3)", "!v", "x"}) {
        EXPECT_TRUE(withExpression(wrong)->fault) << wrong;
    }
}

TEST(Syntax, WorksOutConstants) {
    using Values = std::vector<double>;
    for (const auto& [expression, values] : {std::pair("1 + N * 2 - -7 / 2", Values{16}),
                                             {"C.zx / 2.", {2, 0.5}},
                                             {"mat2(3)", {3, 0, 0, 3}},
                                             {"mat2(mat3(C, C, C))[1]", {1, 2}},
                                             {"010 | 0x10 << 1", {40}},
                                             {"0u - 1u", {4294967295.0}},
                                             {"N > 5 ? pow(2., 3.) : 0.", {8}},
                                             {"length(vec2(3, 4))", {5}},
                                             {"int(-2.7)", {-2}}}) {
        const auto program = withExpression(expression);
        ASSERT_TRUE(expressionIn(*program).value) << expression;
        EXPECT_EQ(*expressionIn(*program).value, values) << expression;
    }
    EXPECT_FALSE(expressionIn(*withExpression("v.x * 0.")).isConstant);
}

TEST(Syntax, FollowsScopesAndEveryFormOfStatement) {
    EXPECT_EQ(
        faultIn("precision highp float; layout(location = 0) out vec4 o; invariant o; struct T { float T; };"
                "float g(void); float h(const in float, out float b[2]);"
                "void main() { T T = T(1.); float[2] a, b = a; { vec2 a = vec2(a[0]); o.xy = a; }"
                "for (;;) break; do continue; while (false); while (bool k = T.T > 0.) if (k) discard; else;"
                "switch (1) { case 1: default: return; } }"),
        "");
    EXPECT_TRUE(test::contains(faultIn("void main() { for (int i;;) {} i++; }"), "i is not declared"));
    EXPECT_TRUE(test::contains(faultIn("void main() { if (1) {} }"), "expected bool, not int"));
}

TEST(Syntax, AFaultCostsOnlyItsOwnDeclaration) {
    const auto program =
        parseProgram("uniform float a; void f() { { ? } } int 3; uniform float b; void main() { b; }");
    ASSERT_EQ(program->declarations.size(), 3U);
    EXPECT_EQ(program->tokens[program->fault->token].text, "?");
    EXPECT_NE(program->findFunction("main"), nullptr);
}

TEST(Syntax, LimitsNestingButNotLength) {
    const auto repeated = [](const std::string& piece, int count) {
        return join(std::vector<std::string>(count, piece), "");
    };
    for (const char* opener : {"(", "-", "{", "if (true) ", "f = ", "1 + ", "struct {"}) {
        EXPECT_TRUE(test::contains(
            faultIn("void main() { int f; " + repeated(opener + std::string(" "), 5000) + "1; }"), "limit"))
            << opener;
    }
    EXPECT_EQ(faultIn("void main() { int f;" + repeated("if (f == 0) f++; else ", 1000) + ";" +
                      repeated("f++;", 5000) + "}"),
              "");
}

TEST(Syntax, SurvivesAnyTokens) {
    const std::vector<Token> tokens = tokenize(kDeclarations);
    const std::vector<Token> more =
        tokenize("void main() { for (int i = 0; i < N; i++) if (s.a[i].x > C[i]) return; else f(1); }");
    std::mt19937 random(7);
    int refused = 0;
    for (int round = 0; round < 300; ++round) {
        std::string text = kDeclarations;
        for (const Token& token : more) {
            const std::vector<Token>& source = round % 2 == 0 ? tokens : more;
            text.append(random() % 16 == 0 ? source[random() % source.size()].text : token.text)
                .append(token.kind == Token::Kind::Symbol ? "" : " ");
        }
        const auto program = parseProgram(text);
        refused += program->fault ? 1 : 0;
        EXPECT_EQ(Emitter(*program).result(), text);
    }
    EXPECT_GT(refused, 200);
}

// As diff -u prints it.
TEST(UnifiedDiff, JoinsNearChangesAndMarksAMissingLineEnd) {
    EXPECT_EQ(unifiedDiff("f", "a\n", "a\n"), "");
    EXPECT_EQ(unifiedDiff("f", "a\nb\n1\n2\n3\n4\n5\n6\n7\nz", "new\na\nB\n1\n2\n3\n4\n5\n6\n7\nz\n"),
              "--- f\t\n+++ f\t\n@@ -1,5 +1,6 @@\n+new\n a\n-b\n+B\n 1\n 2\n 3\n"
              "@@ -7,4 +8,4 @@\n 5\n 6\n 7\n-z\n\\ No newline at end of file\n+z\n");
}

}  // namespace
}  // namespace shadelab::glsl
