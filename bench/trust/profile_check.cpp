// shadelab-profile-check: profiles shaders whose costs are known by construction, and fails if a share is
// more than ten points off.
#include <fmt/core.h>

#include <cmath>

#include "gl/gl_renderer.hpp"
#include "measure/profile/profile.hpp"

namespace shadelab {
namespace {

/// In each, a(), b() and c() do the same kind of work in the ratio 6 : 3 : 1, and the rest costs next to
/// nothing.
struct KnownShader {
    const char* name;
    const char* functions;
    const char* body;  ///< Leaves its result in x.
};

constexpr KnownShader kKnownShaders[] = {
    {"a chain of loops",
     "float work(float x, int n) { for (int i = 0; i < n; i++) x = sin(x) + 0.1; return x; }\n"
     "float a(float x) { return work(x, 600); }\nfloat b(float x) { return work(x, 300); }\n"
     "float c(float x) { return work(x, 100); }",
     "x = a(x);\nx = b(x);\nx = c(x);"},
    {"independent sums on one line",
     "#define SUM(n) float s = 0.0; for (int i = 0; i < n; i++) s += sin(x * float(i)); return s;\n"
     "float a(float x) { SUM(600) }\nfloat b(float x) { SUM(300) }\nfloat c(float x) { SUM(100) }",
     "x = a(x) + b(x + 1.0) + c(x + 2.0);"},
    {"short functions in a loop",
     "#define F(x) sin(x + 0.3)\nfloat a(float x) { return F(F(F(F(F(F(x)))))); }\n"
     "float b(float x) { return F(F(F(x))); }\nfloat c(float x) { return F(x); }",
     "for (int i = 0; i < 100; i++) {\nx = a(x);\nx = b(x);\nx = c(x);\n}"},
    {"short functions side by side",
     "#define F(k) sin(x * k)\nfloat a(float x) { return F(1.1) + F(1.2) + F(1.3) + F(1.4) + F(1.5) + "
     "F(1.6); }\n"
     "float b(float x) { return F(2.1) + F(2.2) + F(2.3); }\nfloat c(float x) { return F(3.1); }",
     "float s = 0.0;\nfor (int i = 0; i < 100; i++) {\ns += a(x);\ns += b(x);\ns += c(x);\nx += 0.01;\n}\nx "
     "= s;"},
    {"a result that steers the rest",
     "#define LOOP(n) for (int i = 0; i < n; i++) x = 0.5 * sin(x) + 1.0; return x;\n"
     "float a(float x) { LOOP(1200) }\nfloat b(float x) { LOOP(300) }\nfloat c(float x) { LOOP(100) }",
     "x = c(x);\nif (x > 1.0) x = b(x);\nif (p.y < 0.5 * iResolution.y) x = a(x);"},
};

double worstError(Renderer& renderer, const KnownShader& known) {
    const std::string code = fmt::format(
        "{}\nvoid mainImage(out vec4 o, vec2 p) {{\nfloat x = p.x * 0.01 + p.y;\n{}\no = vec4(x);\n}}",
        known.functions, known.body);
    Scene scene;
    shaderNodeOf(scene).effect = std::make_shared<const Effect>(
        Effect{.name = "known.frag", .passes = {{"Image", {"known.frag", code}}}});
    const Profile profile = runProfile(renderer, scene, parseTechnique(kSourceModel),
                                       {.settings = {{640, 360}}, .budgetSeconds = 6});
    double worst = 0;
    fmt::print("{:32}", known.name);
    for (const auto& [name, share] : {std::pair("a", 0.6), {"b", 0.3}, {"c", 0.1}}) {
        const Estimate& found = std::ranges::find(profile.functions, name, &CodeShare::name)->share;
        fmt::print("  {} {:4.1f} ({:4.1f} to {:4.1f})", name, 100 * found.value, 100 * found.low,
                   100 * found.high);
        worst = std::max(worst, std::abs(found.value - share));
    }
    fmt::print("\n");
    return worst;
}

}  // namespace
}  // namespace shadelab

int main() try {
    const std::unique_ptr<shadelab::Renderer> renderer = shadelab::createOffscreenGlRenderer();
    double worst = 0;
    for (const shadelab::KnownShader& known : shadelab::kKnownShaders) {
        worst = std::max(worst, shadelab::worstError(*renderer, known));
    }
    fmt::print("The true shares are 60, 30 and 10. The worst is {:.1f} points off.\n", 100 * worst);
    return worst <= 0.1 ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
