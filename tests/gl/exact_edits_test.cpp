// Exact edits of generated shaders. The generator favours what makes such edits go wrong: few names, which
// hide each other; macros without parentheses; globals that change; and values that only some paths set.
#include <random>

#include "tests/gl/edit_support.hpp"

namespace shadelab::test {
namespace {

class ShaderGenerator {
public:
    explicit ShaderGenerator(unsigned seed) : random_(seed) {}

    std::string shader() {
        std::string text =
            "#define N 1<<2\n#define T 0.5*iTime+0.25\nfloat state = 0.5;\nconst float b = 0.375;\n";
        for (; functions_ < 3; ++functions_) {
            names_ = {"a", "b"};
            const std::string body = statements(functions_, functions_ == 0 ? 0 : 1);
            text += fmt::format("float f{}(float a, float b) {{\nfloat c = {};\n", functions_, "cos(b) * b");
            text += body + "return c * " + expression(2) + ";\n}\n";
        }
        names_ = {"a", "b", "c", "p.x"};
        text += "void mainImage(out vec4 o, vec2 p) {\np /= 16.0; float a = T, c = 0.25, s = 0.0;\n";
        text += statements(2, 0) + "for (int k = 0; k < N; k++) {\n";
        text += statements(2, 2);
        text += fmt::format("s += f0(p.y, {}) + ", pick({"a", "T", "iTime", "state"}));
        return text + expression(3) + ";\n}\no = fract(vec4(s, c, a, state));\n}\n";
    }

private:
    std::string pick(const std::vector<std::string>& choices) { return choices[random_() % choices.size()]; }

    // Its value stays small, and the order of evaluation is fixed, so that every compiler makes the same
    // shader.
    std::string expression(int depth) {
        if (depth == 0) {
            return random_() % 2 == 0 ? pick(names_) : pick({"iTime", "T", "0.75", "state", "b"});
        }
        const std::string left = expression(depth - 1);
        const std::string right = expression(static_cast<int>(random_() % depth));
        if (functions_ > 0 && random_() % 3 == 0) {
            return fmt::format("sin(f{}({}, {}))", random_() % functions_, left, right);
        }
        return fmt::format(fmt::runtime(pick({"sin({} + {})", "cos({}) * sin({})", "min({}, {})",
                                              "({} > 0.5 ? {} : 0.125)"})),
                           left, right);
    }

    std::string statements(int count, int depth) {
        std::string text;
        for (; count > 0; --count) {
            const std::string target = pick({"a", "c"});
            const std::string value = expression(2);
            const auto form = random_() % (depth > 0 ? 7 : 4);
            const std::string inner = form > 3 ? statements(2, depth - 1) : "";
            const std::string bound = pick({"N", "3", "int(b + 2.0)"});
            const std::array forms = {
                "{0} = {1};\n",
                "{0} *= {1};\n",
                "if (iTime > 0.5) {0} = {1};\n",
                "{{ float d = {1}; float {0} = 0.5 * d; c += 0.25 * cos({0}); }}\n",
                "if ({1} > 0.25) {{\n{2}}}\n",
                "for (int i = 0; i < {3}; i++) {{\n{2}float b = 9.0 * c; {0} += 0.125 * sin(b);\n}}\n",
                "for (float x = 1.0; x >= 0.25; x -= 0.25) {0} += x * {1};\n"};
            text += fmt::format(fmt::runtime(forms[form]), target, value, inner, bound);
            text += functions_ == 3 && random_() % 3 == 0 ? "state = 0.5 * sin(state + a);\n" : "";
        }
        return text;
    }

    std::mt19937 random_;
    int functions_ = 0;  ///< Those that are defined so far.
    std::vector<std::string> names_;
};

using ExactEdits = ImageShaderTest;

TEST_F(ExactEdits, ChangeNoPixelOfGeneratedShaders) {
    std::map<std::string_view, int> made;
    for (unsigned seed = 1; seed <= 16; ++seed) {
        const Frame frame = frameAt(sceneOf(ShaderGenerator(seed).shader()), 0.75);
        const UserCode code(parseTechnique("source"), frame.shader);
        // Every node counts as costly, so that each edit is made wherever it holds.
        const std::size_t nodes = code.units.front().program->nodes.size();
        Counts counts{std::vector(nodes, 4.0), std::vector(nodes, 0.5)};
        for (const glsl::Node* loop : counts.costlyLoops(*code.units.front().dataflow)) {
            counts.runs[(*loop)[glsl::kLoopBody].index] = 16;
        }
        const EditableCode editable(code, {&counts, 1}, 9999);
        Settings settings = editable.neutralSettings();
        for (std::size_t site = 0; site < settings.size(); ++site) {
            if (editable.sites[site].rewrite->traits.isExact) {
                settings[site].amounts.fill(1);
                ++made[editable.sites[site].rewrite->traits.name];
            }
        }
        const std::vector<std::string> texts = editable.editedTexts(settings);
        SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, texts.front()));
        EXPECT_TRUE(alike(renderImage(glRenderer(), frame, code.technique(), {{16, 16}}),
                          renderImage(glRenderer(), frame, code.withTexts(texts, "tuned"), {{16, 16}}), 0));
    }
    for (const Rewrite* rewrite : rewrites()) {
        EXPECT_TRUE(!rewrite->traits.isExact || made[rewrite->traits.name] >= 10) << rewrite->traits.name;
    }
}

}  // namespace
}  // namespace shadelab::test
