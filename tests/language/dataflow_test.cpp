#include "language/analysis/dataflow.hpp"

#include <gtest/gtest.h>

#include "language/analysis/loops.hpp"
#include "language/syntax/emitter.hpp"

namespace shadelab::glsl {
namespace {

/// What the initializer of `float probe` depends on, at the end of these statements.
Dependencies dependenciesAfter(const std::string& statements, const std::string& probe,
                               const std::string& functions = "") {
    const auto program = parseProgram("uniform float time, gain; uniform sampler2D map; in vec2 uv; " +
                                      functions + " void mainImage(out vec4 o, vec2 p) { " + statements +
                                      " float probe = " + probe + "; }");
    EXPECT_FALSE(program->fault) << program->fault->cause;
    const Dataflow code(*program, *program->findFunction("mainImage"),
                        [](std::string_view name) { return name == "time" ? kOnTime : kOnUniform; });
    return code.dependenciesOf((*(*program->declarations.back())[0].children.back())[0][0]);
}

TEST(Dataflow, KnowsEachKindOfSource) {
    EXPECT_EQ(dependenciesAfter("const float k = 2.0;", "sin(k)"), 0);
    EXPECT_EQ(dependenciesAfter("", "gain"), kOnUniform);
    EXPECT_EQ(dependenciesAfter("", "time * gain"), kOnTime | kOnUniform);
    EXPECT_EQ(dependenciesAfter("", "p.x"), kOnX);
    EXPECT_EQ(dependenciesAfter("", "gl_FragCoord.y"), kOnY);
    EXPECT_EQ(dependenciesAfter("", "uv.x"), kOnVarying);
    EXPECT_EQ(dependenciesAfter("", "texture(map, vec2(p.y)).r"), kOnTexel | kOnUniform | kOnY);
}

TEST(Dataflow, FollowsEachComponentOfAVector) {
    EXPECT_EQ(dependenciesAfter("vec3 v = abs(vec3(p.yx / gain, time));", "v.y"), kOnX | kOnUniform);
    EXPECT_EQ(dependenciesAfter("vec3 v = vec3(time); v.zx = p;", "v.x"), kOnY);
    EXPECT_EQ(dependenciesAfter("vec3 v = vec3(time); v.zx = p;", "v.y"), kOnTime);
    EXPECT_EQ(dependenciesAfter("", "normalize(p).x"), kOnX | kOnY);
    EXPECT_EQ(dependenciesAfter("", "(mat2(1, 2, 3, 4) * p).x"), kOnX | kOnY);
    EXPECT_EQ(dependenciesAfter("vec2 v = vec2(0); v[int(gain)] = p.x;", "v.y"), kOnX | kOnUniform);
}

TEST(Dataflow, FollowsTheDefinitionsThatReachAUse) {
    const std::string rot = "mat2 rot(float a) { return mat2(cos(a), sin(a), -sin(a), cos(a)); }";
    EXPECT_EQ(dependenciesAfter("vec3 ro = vec3(1); ro.xz *= rot(time); p *= rot(p.x);", "ro.x", rot),
              kOnTime);
    EXPECT_EQ(dependenciesAfter("float a = p.x; a = gain;", "a"), kOnUniform);
    EXPECT_EQ(dependenciesAfter("float a = 0.; if (p.x > 1.) a = time; else a = 1.;", "a"), kOnX | kOnTime);
    EXPECT_EQ(dependenciesAfter("float a = gain; p.y > 1. && (a = 2.) > 0.;", "a"), kOnY | kOnUniform);
    EXPECT_EQ(dependenciesAfter(
                  "float a = 0.; switch (int(p.y)) { case 1: a = time; break; default: a = 1.; }", "a"),
              kOnY | kOnTime);
}

TEST(Dataflow, FollowsLoopsAndWhatEndsThem) {
    EXPECT_EQ(
        dependenciesAfter("float a = 0., b = 0.; for (int i = 0; i < 4; i++) { a = b; b = time; }", "a"),
        kOnTime | kOnIteration);
    EXPECT_EQ(
        dependenciesAfter("float a = 0.; for (int i = 0; i < 99; i++) { if (a > p.x) break; a++; }", "a"),
        kOnX | kOnIteration | kOnLongLoop);
}

TEST(Dataflow, FollowsCallsThroughResultsParametersAndGlobals) {
    EXPECT_EQ(dependenciesAfter("", "f()", "float f() { if (uv.x > 0.) return 1.; return time; }"),
              kOnVarying | kOnTime);
    EXPECT_EQ(dependenciesAfter("float a = p.x; set(a, time);", "a",
                                "void set(out float x, float y) { x = y * gain; }") &
                  ~kOnX,
              kOnTime | kOnUniform);
    EXPECT_EQ(
        dependenciesAfter("if (p.x > 0.) set(time);", "g", "float g = 0.; void set(float x) { g = x; }") &
            ~kOnParameter,
        kOnState | kOnX | kOnTime);
}

TEST(Dataflow, FindsEffectsAndCounters) {
    const auto program = parseProgram(
        "uniform float time; float seed; float next() { return seed++; } float wave(float x) { return sin(x "
        "* time); }"
        "void unused() {} void main() { float t = wave(2.), sum = 0.; for (int i = 10; i >= 2; i -= 2) { "
        "float own = next(); sum += own * cos(t); } }");
    const Dataflow code(*program, *program->findFunction("main"));
    EXPECT_EQ(code.functions().size(), 3U);
    const Node& loop = (*program->declarations.back())[0][1];
    Names written;
    for (const Variable* variable : code.effectsOf(loop).writes) {
        written.emplace(variable->name);
    }
    EXPECT_EQ(written, (Names{"seed", "sum"}));
    EXPECT_EQ(countedLoop(code, loop)->iterations, 5);

    const Node& product = loop[kLoopBody][1][0][1];
    EXPECT_NE(code.dependenciesOf(product) & ~kPerFrame, 0);
    EXPECT_EQ(code.dependenciesOf(product[1]), kOnUniform);
    EXPECT_NE(code.dependenciesOf(loop[kLoopBody][0][0][0]) & kOnState, 0);
}

/// The statement with its `x` replaced.
std::string withX(const std::string& statement, const Code& code) {
    const auto program = parseProgram("float f(float x, float a, vec2 v) { " + statement + " }");
    Emitter out(*program);
    for (const Node* node : program->nodes) {
        if (node->kind == Node::Kind::Name && node->text == "x") {
            out.replace(*node, code);
        }
    }
    return out.code((*program->declarations.back())[0][0]).text;
}

TEST(Emitter, PutsParenthesesOnlyWhereTheyAreNeeded) {
    const Code sum = binary({"a"}, "+", {"1.0"});
    EXPECT_EQ(withX("a = x - x * x;", sum), "a = a + 1.0 - (a + 1.0) * (a + 1.0);");
    EXPECT_EQ(withX("a = a - x + sin(x) + -x;", sum), "a = a - (a + 1.0) + sin(a + 1.0) + -(a + 1.0);");
    EXPECT_EQ(withX("a = a-x;", literal({Type::Base::Float}, {-2})), "a = a-(-2.0);");
    EXPECT_EQ(binary(conditional({"c"}, {"a"}, {"b"}), "*", sum).text, "(c ? a : b) * (a + 1.0)");
}

}  // namespace
}  // namespace shadelab::glsl
