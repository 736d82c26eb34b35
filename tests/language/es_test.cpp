#include <gtest/gtest.h>

#include "language/es/mediump.hpp"
#include "language/es/translation.hpp"

// tests/web has a browser compile and draw such code.
namespace shadelab::glsl {
namespace {

std::string translatedBody(const std::string& statements) {
    const std::string head = "uniform sampler2D map; void main() { float x; int i; uint u; vec3 v; ";
    const std::string text = translatedToEs(head + statements + " }");
    return text.substr(head.size(), text.size() - head.size() - 3);
}

// The names that are declared mediump, in order.
std::string loweredIn(const std::string& code, const PrecisionHints& hints = {{"time", "gl_FragCoord"}}) {
    const std::string text = withMediump("uniform float time, gain; out vec4 color;" + code, hints);
    const std::vector<Token> tokens = tokenize(text);
    std::string names;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        if (tokens[at].text == "mediump") {
            names.append(names.empty() ? "" : " ").append(tokens[at + 2].text);
        }
    }
    return names;
}

TEST(EsTranslation, SpellsOutEachImplicitConversion) {
    EXPECT_EQ(translatedBody("x = max(0, x);"), "x = max(0.0, x);");
    EXPECT_EQ(translatedBody("x = 1 / 2 + x;"), "x = float(1 / 2) + x;");
    EXPECT_EQ(translatedBody("x = 010 * x - 0x10;"), "x = float(010) * x - float(0x10);");
    EXPECT_EQ(translatedBody("v *= ivec3(i) + 1;"), "v *= vec3(ivec3(i) + 1);");
    EXPECT_EQ(translatedBody("x = x < i ? -1 : x;"), "x = x < float(i) ? float(-1) : x;");
    EXPECT_EQ(translatedBody("u = (u << 2) & 3;"), "u = (u << 2) & 3u;");
    EXPECT_EQ(translatedBody("x = textureLod(map, v.xy, 0).r + texelFetch(map, ivec2(i), 0).r;"),
              "x = textureLod(map, v.xy, 0.0).r + texelFetch(map, ivec2(i), 0).r;");
    EXPECT_EQ(translatedBody("v = vec3(1, i, max(i, 2));"), "v = vec3(1, i, max(i, 2));");
}

TEST(EsTranslation, InitializesVaryingGlobalsInMainInTheirOrder) {
    EXPECT_EQ(translatedToEs("uniform float t;\nfloat a = t * 2, b = a;\nfloat c = 1;\nvoid main() {}\n"),
              "uniform float t;\nfloat a    , b  ;\nfloat c = 1.0;\nvoid main() {\n    a = t * 2.0;\n    b = "
              "a;}\n");
}

TEST(EsTranslation, PutsDirectivesFirstAndLeavesWhatDoesNotParse) {
    EXPECT_EQ(translatedToEs("#version 300 es\nprecision highp float;\n#extension E : enable\n"
                             "float f() { return unknown(1); }\nfloat g() { return 1; }\n"),
              "#version 300 es\n#extension E : enable\nprecision highp float;\n"
              "float f() { return unknown(1); }\nfloat g() { return 1.0; }\n");
}

TEST(Mediump, KeepsPositionsAndTimeUntilTheyAreBounded) {
    EXPECT_EQ(
        loweredIn("void main() { vec2 place = gl_FragCoord.xy; float later = time + 1.0;"
                  "float glow = smoothstep(0.0, 9.0, length(place) - later); vec3 tint = vec3(glow * gain);"
                  "color.rgb = tint; }"),
        "glow tint");
}

TEST(Mediump, KeepsTheDifferencesThatMakeANormal) {
    EXPECT_EQ(
        loweredIn("float height(float x) { float wave = gain * sin(x); return wave; }"
                  "void main() { vec2 normal = normalize(vec2(height(time) - height(time + 0.001), 0.001));"
                  "color.xy = normal; }"),
        "normal");
}

TEST(Mediump, KeepsAllThatFlowsIntoAHash) {
    EXPECT_EQ(loweredIn("float hash(float seed) { float wave = sin(seed); return fract(wave * 437.5); }"
                        "void main() { float key = gain; float grey = hash(key); color = vec4(grey); }"),
              "hash grey");
}

TEST(Mediump, KeepsWhatARayMarchComparesAndWhatItWritesThroughParameters) {
    EXPECT_EQ(loweredIn("void aim(out vec3 way) { way = normalize(gl_FragCoord.xyz); }"
                        "void main() { vec3 ray; aim(ray); float far = 0.0; vec3 glow = vec3(0.0);"
                        "while (length(ray * far) < 4.0) { far += 0.1; glow += 0.01; } color.rgb = glow; }"),
              "glow");
}

TEST(Mediump, KeepsDivisorsAndNumbersOutOfRange) {
    EXPECT_EQ(loweredIn("float ratio(float a, float b) { float square = b * b; return a / square; }"
                        "void main() { float x = gain; float huge = 1e6 * x; float safe = gain;"
                        "color = vec4(ratio(x, x), huge, max(safe, 1e-9), 1.0); }"),
              "ratio a x");
}

TEST(Mediump, TreatsMembersAloneAndRespectsTheAuthor) {
    EXPECT_EQ(loweredIn("struct Hit { vec3 at; vec3 normal; vec3 paint; };"
                        "void main() { highp float kept = gain; vec3 p = gl_FragCoord.xyz;"
                        "Hit hit = Hit(p, p / length(p), vec3(kept)); color.rgb = hit.paint; }",
                        {{"gl_FragCoord"}, {"Hit.normal"}}),
              "normal paint");
    EXPECT_EQ(loweredIn("void main() { float x = gain; } float f() { return unknown(); }"), "");
}

}  // namespace
}  // namespace shadelab::glsl
