#include "language/dead_code.hpp"

#include "core/embedded.hpp"
#include "language/declared_inputs.hpp"
#include "language/preprocessor.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::glsl {
namespace {

TEST(DeadCode, OnlyWhatIsNeededIsKeptWithItsComments) {
    EXPECT_EQ(
        withoutDeadCode("uniform float a;  // A\nuniform float b;  // B\n\n// F\nfloat f() { return b; }\n\n"
                        "// G\nfloat g() { return a; }\nvoid main() { f(); vec3(0).g; }\n",
                        {"main"}),
        "uniform float b;  // B\n\n// F\nfloat f() { return b; }\n\nvoid main() { f(); vec3(0).g; }\n");
}

TEST(DeadCode, TypesBlocksAndTheSizesOfArraysAreNeeded) {
    const std::string text =
        "const int N = 2;\nstruct A { float x; };\nstruct B { A a; };\nuniform Block { B all[N]; };\n"
        "struct C { int y; };\nint f(C c) { return 1; }\nint f() { return all.length(); }\n";
    EXPECT_EQ(withoutDeadCode("struct Unused { int z; };\n" + text, {"f"}), text);
}

TEST(DeadCode, ALocalDoesNotKeepTheGlobalThatItHides) {
    const std::string function = "float f(float side) { return side; }\n";
    EXPECT_EQ(withoutDeadCode("uniform float side;\n" + function, {"f"}), function);
}

TEST(DeadCode, ADeadStoreTakesWithItWhatOnlyItUsed) {
    LiveCode code(
        "struct S { float a; float b; };\nuniform float u;\nout float seen;\nout float unseen[2];\n"
        "void main() {\n    S s;\n    float x = u;\n    s.a = x;  // A\n    s.b = 1.0;\n    s.a *=\n        "
        "2.0;\n"
        "    unseen[0] = s.a;\n    seen = s.b;\n}\n",
        {"main"});
    code.keepOnly({"main"}, {"a", "b", "unseen"});
    EXPECT_EQ(code.text(),
              "struct S { float a; float b; };\nout float seen;\n"
              "void main() {\n    S s;\n    s.b = 1.0;\n    seen = s.b;\n}\n");
    code.keepOnly({"main"}, {"a", "b"});
    EXPECT_EQ(code.text(), code.program().text);
}

TEST(DeadCode, OnlyAFaultInWhatIsReachedIsAnError) {
    const std::string text = "void broken() { absent(); }\nvoid calls() { broken(); }\nvoid main() {}\n";
    EXPECT_EQ(withoutDeadCode(text, {"main"}), "void main() {}\n");
    EXPECT_THROW(withoutDeadCode(text, {"calls"}), std::logic_error);
}

TEST(DeadCode, EveryFunctionOfTheLibraryParses) {
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name.starts_with("glsl/") && file.name.ends_with(".glsl")) {
            const std::string text = Preprocessor().include(std::string(file.name));
            EXPECT_NO_THROW(withoutDeadCode(text, namesDeclaredIn(text))) << file.name;
        }
    }
}

TEST(DeadCode, ADefinitionComesWithWhatItCalls) {
    const std::string definition = libraryDefinition("glsl/functions/fast.glsl", "cosFast");
    EXPECT_EQ(namesDeclaredIn(definition), (Names{"cosFast", "sinFast"}));
    EXPECT_TRUE(test::contains(definition, "// Stand-in for cos(x)"));
}

TEST(DeclaredInputs, AreFoundBesideCodeThatDoesNotParse) {
    const std::vector<DeclaredInput> inputs = declaredInputs(
        {{"#version 330\nlayout(location = 2) in vec2 uv;  // Help\nuniform highp mat4 m[2];\n"},
         {"#version 330\nin vec2 v;\ndvec2 d;\nvoid f() { ? }\nuniform sampler2D map;\nuniform mat4 "
          "m[2];\n"}});
    ASSERT_EQ(inputs.size(), 3U);
    EXPECT_EQ(inputs[0].location, 2);
    EXPECT_EQ(inputs[0].help, "Help");
    EXPECT_EQ(inputs[1].type, "mat4");
    EXPECT_EQ(inputs[2].kind, DeclaredInput::Kind::Sampler);
}

}  // namespace
}  // namespace shadelab::glsl
