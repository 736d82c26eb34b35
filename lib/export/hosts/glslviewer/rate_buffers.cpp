// The user's text stays as it is, between macros that rename its main() and scale its pixels. It runs in a
// buffer of a smaller size first. At rate=adaptive each finer level then runs it only in the blocks where the
// level before is rough. What is added is valid in every version of GLSL from ES 1.00 on.
#include "export/hosts/glslviewer/rate_buffers.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "export/hosts/written_defines.hpp"
#include "language/text_edits.hpp"

namespace shadelab {
namespace {

/// Each coarser level has a threshold this many times lower, since its errors cover more pixels.
constexpr double kThresholdRatio = 3;

std::optional<std::string> whyNoBuffers(const ShaderCode& code, const Technique& technique) {
    const Effect& effect = code.part.effect;
    const PassCode& last = code.passes.back();
    if (code.part.hasMeshes) {
        return "glslViewer runs its buffers before it draws a model";
    }
    for (std::size_t index = 0; index + 1 < effect.passes.size(); ++index) {
        if (effect.passes[index].name != fmt::format("BUFFER_{}", index)) {
            return fmt::format("glslViewer would run the added buffers before {}", effect.passes[index].name);
        }
    }
    if (last.vertex || last.mentions("discard") || last.fragment.outputs.front().type != "vec4") {
        return "the shader has a vertex stage, discards, or writes no vec4";
    }
    if (last.fragment.words.contains("tuned_main")) {
        return "the shader has a rate already";
    }
    if (technique.tabs != Tabs::All || technique.refineBy != RefineBy::Points ||
        technique.derivatives != Derivatives::Exact) {
        return "only the last pass gets a rate, and it takes no tabs, refine-by or derivatives";
    }
    return std::nullopt;
}

/// The size is the host's for each buffer, so it is scaled back to the picture's after it is declared.
std::string withScaledResolution(std::string_view text, const PassCode& last) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    const auto name = std::ranges::find_if(
        tokens, [](const glsl::Token& token) { return token.text == "u_resolution" && !token.inDirective; });
    const auto end = std::ranges::find(name, tokens.end(), ";", &glsl::Token::text);
    const auto start =
        std::find_if(std::make_reverse_iterator(name), tokens.rend(),
                     [](const glsl::Token& token) { return token.text == ";" || token.text == "uniform"; });
    if (!last.declares("u_resolution")) {
        return fmt::format("{}\nuniform vec2 u_resolution;\n", text);
    }
    if (end == tokens.end() || start == tokens.rend() || start->text != "uniform") {
        throw InputError("for glslViewer, a rate needs u_resolution to be declared in the shader's own file");
    }
    glsl::TextEdits edits(text);
    edits.insertAfter(end->text, "\n#define u_resolution (u_resolution * TUNED_SPACING)\n");
    return edits.result();
}

class BufferWriter {
public:
    BufferWriter(const ShaderCode& code, const Technique& technique)
        : technique_(technique),
          last_(code.passes.back()),
          own_(static_cast<int>(code.passes.size()) - 1),
          next_(own_),
          output_(last_.fragment.outputs.front().name.starts_with("shadelab_")
                      ? "gl_FragColor"
                      : last_.fragment.outputs.front().name) {}

    std::string write(std::string_view text) && {
        for (int buffer = 0; buffer < own_; ++buffer) {
            addBranch(buffer, "    tuned_main();\n");
        }
        const bool isAdaptive = technique_.rate == Rate::Adaptive;
        const int step = isAdaptive ? technique_.step : technique_.rate == Rate::Half ? 2 : 4;
        const std::string shading = fmt::format("tuned_main();\n{{0}}{0} = clamp({0}, 0.0, 1.0);\n", output_);
        std::string level = addBuffer(step, "    " + fmt::format(fmt::runtime(shading), "    "));
        std::string last = fmt::format("    {} = tuned_scaledUp({}, {});\n", output_, level, 1.0 / step);
        for (int spacing = step; isAdaptive && spacing > 1; spacing /= 2) {
            const std::string roughness =
                addBuffer(spacing, fmt::format("    {} = tuned_roughness({});\n", output_, level));
            last = fmt::format(
                "    if (tuned_isSmooth({}, {:#.3g})) {{\n        {} = tuned_scaledUp({}, 0.5);\n    }} else "
                "{{\n        {}    }}\n",
                roughness, std::pow(kThresholdRatio, 1 - std::log2(spacing)), output_, level,
                fmt::format(fmt::runtime(shading), "        "));
            level = spacing > 2 ? addBuffer(spacing / 2, last) : "";
        }
        const std::string before = fmt::format(
            "// The pixels between those that this pass shades.\n{}#else\n#define TUNED_SPACING 1.0\n#endif\n"
            "#define gl_FragCoord vec4(gl_FragCoord.xy * TUNED_SPACING, gl_FragCoord.zw)\n#define main "
            "tuned_main\n\n",
            spacings_);
        const std::string& version = last_.fragment.source->version;
        const std::string helpers = glsl::renamed(
            glsl::Preprocessor({{"ADAPTIVE", isAdaptive}}).include("lib/export/hosts/glslviewer/rate.glsl"),
            {{"TEXTURE", version < "130" ? "texture2D" : "texture"},
             {"THRESHOLD", fmt::format("{:#}", technique_.threshold)}});
        return fmt::format(
            "{}\n#undef main\n#undef gl_FragCoord\n#undef u_resolution\n\n{}\n{}\nvoid main() "
            "{{\n{}#else\n{}#endif\n}}\n",
            afterVersion(withScaledResolution(text, last_), before), samplers_, helpers, branches_, last);
    }

private:
    // glslViewer finds its buffers by these very lines, one for each.
    static std::string testOf(int buffer, const std::string& earlier) {
        return fmt::format("#{} defined(BUFFER_{})\n", earlier.empty() ? "if" : "elif", buffer);
    }

    void addBranch(int buffer, const std::string& code) { branches_ += testOf(buffer, branches_) + code; }

    /// Returns its sampler.
    std::string addBuffer(int spacing, const std::string& code) {
        addBranch(next_, code);
        spacings_ += fmt::format("{}#define TUNED_SPACING {}.0\n", testOf(next_, spacings_), spacing);
        std::string sampler = fmt::format("u_buffer{}", next_++);
        if (last_.declares(sampler)) {
            throw InputError(fmt::format(
                "the shader declares {} and has no such buffer, so the lab cannot add it", sampler));
        }
        samplers_ += fmt::format("uniform sampler2D {}; // {}\n", sampler, 1.0 / spacing);
        return sampler;
    }

    const Technique& technique_;
    const PassCode& last_;
    int own_;   ///< The user's buffers.
    int next_;  ///< The number of the next.
    std::string output_;
    std::string spacings_;
    std::string samplers_;
    std::string branches_;
};

}  // namespace

std::string withRateAsBuffers(std::string_view text, const ShaderCode& code, const Technique& technique) {
    if (technique.rate == Rate::Pixel) {
        return std::string(text);
    }
    if (const std::optional<std::string> reason = whyNoBuffers(code, technique)) {
        throw InputError(
            fmt::format("for glslViewer, {} cannot have this rate: {}", code.part.effect.name, *reason));
    }
    return BufferWriter(code, technique).write(text);
}

}  // namespace shadelab
