#include "technique/user_model.hpp"

#include "language/glsl_text.hpp"
#include "shadergen/assembler.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {

const std::string kMatte = "vec3 reflectance(Surface s, vec3 L) { return s.diffuse; }\n";

class UserModel : public testing::Test {
protected:
    Technique parse(const std::string& text) { return parseTechnique(text, folder.path()); }
    std::string refusal(const std::string& text) {
        return refusalOf([&] { parse(text); });
    }

    ScratchFolder folder;
};

TEST_F(UserModel, UniformsAreParameters) {
    folder.write("a, b.GLSL",
                 "uniform float gain = 1.5;  // [0, 4]\n"
                 "uniform highp vec3 tint = vec3(1, .5, 2.0 / 8.0);\n"
                 "// uniform float gone;\n"
                 "uniform bool on = true; uniform int a = -2, b;\n" +
                     kMatte);
    const Technique technique = parse("a, b.GLSL,gain=2,tint=0:1:0,on=false");
    const std::vector<Parameter>& parameters = technique.model->parameters;
    ASSERT_EQ(parameters.size(), 5U);
    EXPECT_EQ(parameters[0].initial, std::vector{1.5F});
    EXPECT_TRUE(parameters[0].hasRange);
    EXPECT_EQ(parameters[0].max, 4);
    EXPECT_EQ(parameters[1].type, Parameter::Type::Color);
    EXPECT_EQ(parameters[1].initial, (std::vector{1.0F, 0.5F, 0.25F}));
    EXPECT_EQ(valueOf(technique, parameters[3]), std::vector{-2.0F});
    EXPECT_EQ(toString(technique), "a, b.GLSL,gain=2,on=0,tint=0:1:0");
    EXPECT_TRUE(contains(refusal("a, b.GLSL,gian=2"), "did you mean \"gain\""));
    EXPECT_TRUE(contains(refusal("a, b.GLSL,tint=1:2"), "3 numbers"));
    EXPECT_TRUE(contains(refusal("a, b.GLSL,a=1.5"), "whole"));
}

TEST_F(UserModel, AParameterHidesAnOptionOfItsName) {
    folder.write("m.glsl", "uniform float threshold = 3.0;\n" + kMatte);
    const Technique technique = parse("m.glsl,threshold=7,rate=adaptive,option.threshold=0.5");
    EXPECT_EQ(technique.threshold, 0.5F);
    EXPECT_EQ(technique.arguments.at("user_threshold"), std::vector{7.0F});
    EXPECT_EQ(toString(technique), "m.glsl,rate=adaptive,option.threshold=0.5,threshold=7");
}

TEST_F(UserModel, IncludesComeOnceFromBesideTheFileOrTheLibrary) {
    folder.write("parts/a.glsl", "#include \"b.glsl\"\n");
    folder.write("parts/b.glsl", "float half_(float x) { return 0.5 * x; }\n");
    folder.write(
        "m.glsl",
        "#version 330\n#include \"parts\\a.glsl\"\n #  include <parts/b.glsl> // again\n"
        "/*\n#include \"none.glsl\"\n*/\n#include \"power/cubic.glsl\"\n#include \"core/math.glsl\"\n" +
            kMatte);
    const std::shared_ptr<const Model> model = parse("m.glsl").model;
    EXPECT_EQ(model->files.size(), 3U);
    const std::string& text = model->code()->source->text;
    EXPECT_EQ(text.find("half_"), text.rfind("half_"));
    EXPECT_TRUE(contains(text, "user_powerCubic"));
    EXPECT_FALSE(contains(text, "#version"));
}

TEST_F(UserModel, RefusalsNameTheFileAndLine) {
    folder.write("a.glsl", "#include \"b.glsl\"\n" + kMatte);
    folder.write("b.glsl", "\n#include \"./a.glsl\"\n");
    EXPECT_TRUE(contains(refusal("a.glsl"), "b.glsl:2: include cycle"));
    folder.write("c.glsl", "\n\n#include \"absent.glsl\"\n");
    EXPECT_TRUE(contains(refusal("c.glsl"), "c.glsl:3: cannot find \"absent.glsl\""));
    folder.write("d.glsl", "\nstruct S { float a; }; uniform S map;\n" + kMatte);
    EXPECT_TRUE(contains(refusal("d.glsl"), "d.glsl:2: a parameter is"));
    folder.write("e.glsl", "void other() {}");
    EXPECT_TRUE(contains(refusal("e.glsl"), "does not define vec3 reflectance"));
    EXPECT_TRUE(contains(refusal("absent.glsl"), "absent.glsl"));
    for (int depth = 0; depth < 40; ++depth) {
        folder.write("deep" + std::to_string(depth) + ".glsl",
                     "#include \"deep" + std::to_string(depth + 1) + ".glsl\"");
    }
    EXPECT_TRUE(contains(refusal("deep0.glsl"), "limit of 32"));
}

TEST_F(UserModel, OptionsApplyWhereTheCodeUsesThem) {
    folder.write("matte.glsl", kMatte);
    folder.write("shiny.glsl", "#include \"models/phong.glsl\"\n");
    EXPECT_TRUE(contains(refusal("matte.glsl,power=schlick"), "specularPower"));
    EXPECT_EQ(parse("shiny.glsl,power=schlick").power, "schlick");
    EXPECT_TRUE(contains(whyRefused(parse("matte.glsl"), RendererKind::Cpu).value_or(""), "--renderer gl"));
}

TEST_F(UserModel, ReadsBrdfExplorerFiles) {
    folder.write("a.brdf",
                 "\xEF\xBB\xBF# a comment\r\nanalytic\r\n::begin parameters\r\nfloat\tn 1 1000 100 # why\r\n"
                 "bool on 1\r\ncolor c .1 0.2 3e-1\r\n::end parameters\r\n::begin shader\r\n#define K 2.0\r\n"
                 "vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) { return c; }\r\n::end shader\r\n"
                 "::begin isFunc\r\nnot GLSL\r\n::end isFunc");
    const std::shared_ptr<const Model> model = parse("a.brdf").model;
    ASSERT_EQ(model->parameters.size(), 3U);
    EXPECT_EQ(model->parameters[0].initial, std::vector{100.0F});
    EXPECT_EQ(model->parameters[0].max, 1000);
    EXPECT_EQ(model->parameters[1].type, Parameter::Type::Bool);
    EXPECT_EQ(model->parameters[2].initial, (std::vector{0.1F, 0.2F, 0.3F}));
    EXPECT_FALSE(contains(model->code()->source->text, "not GLSL"));

    folder.write("b.brdf", "analytic\n::begin parameters\nfloat n 1 2\n::end parameters\n");
    EXPECT_TRUE(contains(refusal("b.brdf"), "b.brdf:3: a parameter is"));
    folder.write("c.brdf", "analytic\n\n::begin shader\n");
    EXPECT_TRUE(contains(refusal("c.brdf"), "c.brdf:3: \"::begin shader\" has no"));
    folder.write("d.brdf", "measured\n");
    EXPECT_TRUE(contains(refusal("d.brdf"), "analytic"));
}

TEST(CompileLog, IsReadInEachVendorsForm) {
    auto source = std::make_shared<UserSource>();
    source->add("", "mine.glsl", 1);
    source->add("", "part.glsl", 7);
    const ShaderStage stage{"", source, 40};
    EXPECT_EQ(explainCompileLog("0:41(3): error: `user_x' undeclared\n", stage),
              "part.glsl:7: error: `x' undeclared");
    EXPECT_EQ(explainCompileLog("0(41) : error C1008: undefined", stage),
              "part.glsl:7: error C1008: undefined");
    EXPECT_EQ(explainCompileLog("WARNING: 0:41: odd\nERROR: 0:40: bad", stage), "mine.glsl:1: bad");
}

TEST(GlslText, RenamingLeavesMembersAndCommentsAlone) {
    EXPECT_EQ(glsl::renamed("struct S { float n; T t[n]; }; /* n */ x = s.n + n * 1.e5 + n2;",
                            {{"n", "m"}, {"T", "U"}, {"e5", "no"}}),
              "struct S { float n; U t[m]; }; /* n */ x = s.n + m * 1.e5 + n2;");
}

}  // namespace shadelab::test
