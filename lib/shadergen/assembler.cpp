// A shader is assembled in four steps: the loop over lights is generated, it and the templates are
// preprocessed with the specification's flags and a macro for each point of selection, the result is parsed,
// and all that main() does not need is dropped. The lab runs what is left, and export writes the same text.
#include "shadergen/assembler.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "language/dead_code.hpp"
#include "language/es/mediump.hpp"
#include "language/es/translation.hpp"
#include "language/stage_source.hpp"
#include "language/text_edits.hpp"
#include "shadergen/light_code.hpp"
#include "shadergen/shader_flags.hpp"
#include "technique/table.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

constexpr const char* kFineDerivatives =
    "\n// Sharing needs a derivative for each row and column of a quad, and dFdx may be one for all of it.\n"
    "// glslang, which defines the last name, lists the extension before 4.00 but lacks its functions.\n"
    "#if defined(GL_ARB_derivative_control) && (__VERSION__ >= 400 || "
    "!defined(GL_GOOGLE_include_directive))\n"
    "#extension GL_ARB_derivative_control : enable\n"
    "#define dFdx dFdxFine\n#define dFdy dFdyFine\n#endif\n";

std::string choiceOf(const char* option, const Technique& technique) {
    return findOption(option)->get(technique);
}

// Spherical interpolation takes a triangle's corners; any other vector under it is normalized exactly.
std::string restoreFunction(const Technique& technique) {
    switch (technique.normalize) {
        case Normalize::Cube8:
        case Normalize::Cube16:
            return "normalizeCube";
        case Normalize::Spherical:
        case Normalize::Exact:
            return "unit";
        default:
            return functionFor("normalize", choiceOf("normalize", technique));
    }
}

// The points of selection that glsl/README.md lists, and the constants of the passes.
glsl::Defines selections(const ShaderSpec& spec, const glsl::Flags& flags, StageKind stage) {
    const Technique& technique = spec.technique;
    const std::string quantize = functionFor("quantize", choiceOf("precision", technique));
    const std::string formula = choiceOf("formula", technique);
    const LiveLights live = liveLights(spec);
    const SampleCounts samples = sampleCountsOf(technique, *spec.surface.model);
    const float shininess = spec.surface.fixedShininess;
    const bool isVertex = stage == StageKind::Vertex;
    const std::string varying = isVertex ? "out" : "in";
    glsl::Defines macros = {
        {"specularPower", functionFor("power", technique.power)},
        {"restoreUnit", restoreFunction(technique)},
        {"selfShadow", functionFor("selfShadow", choiceOf("self-shadow", technique))},
        {"fakeHighlight", functionFor("fakeHighlight", formula)},
        {"fastFakeHighlight", functionFor("fastFakeHighlight", formula)},
        {"ggxDistribution", functionFor("ggxDistribution", choiceOf("distribution", technique))},
        {"ggxVisibility", functionFor("ggxVisibility", choiceOf("visibility", technique))},
        {"ggxFresnel", functionFor("ggxFresnel", choiceOf("fresnel", technique))},
        {"quantize", quantize},
        {"DIRECTIONS", std::to_string(std::max(technique.directions, 1))},
        {"GATHERED_LIGHTS", std::to_string(spec.surface.gathers ? technique.directions : 0)},
        {"GATHERED_SIDES", spec.surface.twoSided ? "2" : "1"},
        {"POINT_LIGHTS", std::to_string(pointLightsIn(spec.lights))},
        {"MAP_SAMPLES", std::to_string(samples.ofMap)},
        {"LOBE_SAMPLES", std::to_string(samples.ofLobe)},
        {"quantizeColor", quantize},
        {"cosineK", std::to_string(technique.cosineK)},
        {"TABLE_ENTRIES", std::to_string(technique.tableEntries)},
        // GLSL has no empty arrays.
        {"LIGHT_COUNT", std::to_string(std::max<std::size_t>(spec.lights.slots.size(), 1))},
        {"MAP_COUNT", std::to_string(kMaterialMaps.size())},
        {"SCENE_LIGHTS", std::to_string(spec.lights.slots.size())},
        {"LIVE_LIGHTS", std::to_string(live.lights)},
        {"LIVE_HIGHLIGHTS", std::to_string(live.highlights)},
        {"SHININESS", shininess < 0 ? "materialShininess" : fmt::format("{:#.9g}", shininess)},
        {"VARYING", varying},
        {"LIGHT_VARYING", (flags.at("FLAT") ? "flat " : "") + varying},
        {"CORNER_VARYING", (flags.at("SPHERICAL") ? "flat " : "") + varying},
        {"CORNER_COUNT", flags.at("SPHERICAL") ? "3" : "1"},
        {"UV", isVertex ? "aUv" : "vUv"},
        {"SECOND_UV", isVertex ? "aSecondUv" : "vSecondUv"},
    };
    // In capitals, so that a user's own "tonemap" is left alone.
    macros["TONEMAP"] = std::array{"tonemapNone", "tonemapNeutral", "tonemapAces"}.at(
        static_cast<std::size_t>(spec.tonemap.value_or(Tonemap::None)));
    if (spec.dialect == Dialect::Glsl300Es) {
        macros["sampler2DRect"] = "sampler2D";
    }
    return macros;
}

std::string mainFile(const ShaderSpec& spec, StageKind stage) {
    using Files = std::pair<const char*, const char*>;
    static const std::map<Pass, Files> passes = {{Pass::Depth, {"mesh", "unlit"}},
                                                 {Pass::Count, {"mesh", "debug"}},
                                                 {Pass::CountInterpolated, {"mesh", "debug"}},
                                                 {Pass::Bake, {"bake", "nothing"}},
                                                 {Pass::GBuffer, {"mesh", "gbuffer"}},
                                                 {Pass::Lattice, {"screen", "lattice"}},
                                                 {Pass::Interpolate, {"mesh", "interpolate"}},
                                                 {Pass::Background, {"background", "background"}},
                                                 {Pass::Probe, {"probe", "probe"}}};
    const Files files = spec.pass != Pass::Shade         ? passes.at(spec.pass)
                        : !showsLight(spec.view)         ? Files("mesh", "debug")
                        : spec.surface.unlit             ? Files("mesh", "unlit")
                        : lightsVertices(spec.technique) ? Files("gouraud", "gouraud")
                                                         : Files("mesh", "pixel");
    return stage == StageKind::Vertex ? files.first + std::string(".vert")
                                      : files.second + std::string(".frag");
}

// A sampler for each of a material's maps, and a function such as readColorMap() that reads it.
std::string mapReaders(const SurfaceFeatures& surface) {
    std::string text;
    for (const MaterialMap& map : kMaterialMaps) {
        text += fmt::format(
            "\nuniform sampler2D {0};  // {1}\nvec4 {2}() {{ return texture({0}, {3}); }}\n", map.sampler,
            map.help, functionFor("read", map.sampler),
            surface.transformsUvs ? fmt::format("transformUv({})", static_cast<int>(map.slot)) : "UV");
    }
    return text;
}

std::string withFrozenMaterial(std::string uniforms, const std::optional<FrozenMaterial>& material) {
    const auto freeze = [&](std::string_view declaration, const auto& value) {
        const std::string uniform = fmt::format("uniform {};", declaration);
        uniforms.replace(uniforms.find(uniform), uniform.size(),
                         fmt::format("const {} = {};", declaration, literalOf(value)));
    };
    if (material) {
        freeze("vec3 materialDiffuse", material->diffuse);
        freeze("vec3 materialSpecular", material->specular);
        freeze("vec3 materialAmbient", material->ambient);
        freeze("float materialShininess", material->shininess);
        freeze("float materialRoughness", material->roughness);
        freeze("float materialMetallic", material->metallic);
    }
    return uniforms;
}

glsl::PrecisionHints lightingHints() {
    return {.large = {"gl_FragCoord", "vPosition", "vUv", "vSecondUv", "eye", "Light.position"},
            .bounded = {"Surface.N", "Surface.T", "Surface.B", "Surface.V", "Surface.H", "Surface.highlightL",
                        "Shading.smoothN", "Incidence.L", "Incidence.strength"}};
}

// The templates fill in a whole Shading and every varying, though a shader may read only a few of them.
glsl::Names optionalStores(const glsl::Program& program, const ShaderStage& fragment) {
    glsl::Names names = glsl::wordsIn(
        "position T B V H highlightL diffuse specular uv shininess roughness metallic ambient smoothN "
        "lightList");
    const glsl::Names read = glsl::wordsIn(fragment.text);
    for (const glsl::Variable& variable : program.variables) {
        if (variable.storage == glsl::Variable::Storage::Output && variable.name.starts_with('v') &&
            !read.contains(variable.name)) {
            names.emplace(variable.name);
        }
    }
    return names;
}

class StageWriter {
public:
    StageWriter(const ShaderSpec& spec, StageKind stage)
        : spec_(spec),
          stage_(stage),
          flags_(shaderFlags(spec)),
          selections_(selections(spec, flags_, stage)),
          preprocessor_(libraryPreprocessor(flags_)) {
        preprocessor_.define(selections_);
        // Calls that would do nothing are removed.
        preprocessor_.expand(spec.technique.precision == Precision::Fixed9 ? "" : "#define quantize(x) x");
        preprocessor_.expand(usesFixedPoint(spec.technique) ? "" : "#define quantizeColor(x) x");
    }

    /// A vertex stage computes only the varyings that `fragment` reads.
    ShaderStage write(const ShaderStage& fragment = {}) {
        const ModelCode* modelCode = spec_.surface.model->code();
        const std::shared_ptr<const UserSource> user = modelCode != nullptr ? modelCode->source : nullptr;
        const std::string library = formulas();
        // A user's code is not parsed here, but kept whole, so that the driver finds all of its faults.
        const std::string userText = user ? withSelections(user->text) : "";
        glsl::Names needed = {"main"};
        if (user) {
            std::ranges::set_intersection(glsl::wordsIn(userText), glsl::namesDeclaredIn(library),
                                          std::inserter(needed, needed.end()));
        }
        glsl::LiveCode code(library + modelAndPass(), needed, "vec4 user_shadelab_record;");
        glsl::Names optional = optionalStores(code.program(), fragment);
        code.keepOnly({"main"}, optional);
        const bool callsUser = user && code.needs("userReflectance");
        if (callsUser) {
            std::erase_if(optional,
                          [&](const auto& name) { return spec_.surface.model->reads.contains(name); });
            code.keepOnly(needed, optional);
        }

        ShaderStage stage;
        const bool needsLater =
            user && user->laterVersion().ends_with("core") && spec_.dialect != Dialect::Glsl300Es;
        stage.text = needsLater ? "#version " + user->laterVersion() + "\n" : versionLines(spec_.dialect);
        stage.text += callsUser ? user->extensions : "";
        if (stage_ == StageKind::Fragment && spec_.surface.shares && spec_.dialect != Dialect::Glsl300Es) {
            stage.text += kFineDerivatives;
        }
        if (stage_ == StageKind::Vertex) {
            stage.text += "\n// Every pass must find the same depth.\ninvariant gl_Position;\n";
        }
        stage.text += code.text(0, library.size());
        if (callsUser) {
            stage.text += '\n';
            stage.userSource = user;
            stage.firstUserLine =
                static_cast<int>(std::count(stage.text.begin(), stage.text.end(), '\n')) + 1;
            stage.text += userText;
        }
        stage.text += code.text(library.size());
        if (spec_.dialect == Dialect::Glsl300Es && callsUser) {
            stage.text = glsl::translatedToEs(stage.text);
        }
        return stage;
    }

private:
    std::string files(std::string_view folder, std::initializer_list<std::string_view> names) {
        std::string text;
        for (const std::string_view name : names) {
            text += '\n' + preprocessor_.include(fmt::format("{}/{}.glsl", folder, name));
        }
        return text;
    }

    std::string templates(std::initializer_list<std::string_view> names) {
        return files("lib/shadergen/templates", names);
    }

    // The user's code is preprocessed already, and must keep its lines.
    [[nodiscard]] std::string withSelections(const std::string& text) const {
        const std::vector<glsl::Token> tokens = glsl::tokenize(text);
        glsl::TextEdits edits(text);
        for (std::size_t at = 1; at < tokens.size() && spec_.technique.precision != Precision::Fixed9; ++at) {
            if (tokens[at - 1].text == "quantize" && tokens[at].text == "(") {
                edits.replace(tokens[at - 1].text, "");
            }
        }
        // The constants of the passes are in capitals, and a user's local variable may be too.
        return glsl::renamed(edits.result(), {selections_.lower_bound("a"), selections_.end()});
    }

    // What a model may call. The files have include guards, so the order of these statements matters.
    std::string formulas() {
        std::string text = libraryInScope(preprocessor_);
        text += templates({"lookups"});
        return text + files("glsl", {"power/" + spec_.technique.power, "normalize/none", "normalize/taylor",
                                     "normalize/cube", "normalize/spherical", "formula/printed"});
    }

    std::string modelAndPass() {
        const Model& model = *spec_.surface.model;
        std::string text = model.code() != nullptr ? templates({"user-model"}) : "";
        if (model.code() == nullptr && !model.unlit) {
            text += files("glsl/models", {model.name});
            text += preprocessor_.expand(entryPointsOf(model, false));
        }
        text += files("glsl", {"bump/normal-map", "bump/self-shadow", "adaptive/reach", "core/layers",
                               "tonemap/none", "tonemap/neutral", "tonemap/aces"});
        const bool readsEnvironment = flags_.at("ENVIRONMENT") || spec_.pass == Pass::Background;
        if (readsEnvironment) {
            text += templates({"environment"});
            text += files("glsl/environment", {"irradiance", "split-sum", "sampled"});
        }
        text += withFrozenMaterial(templates({"uniforms"}), spec_.surface.frozen);
        text += templates({"varyings"});
        text += stage_ == StageKind::Vertex ? templates({"attributes", "maps"}) : templates({"maps"});
        text += preprocessor_.expand(mapReaders(spec_.surface));
        text += templates({"shading"});
        text +=
            stage_ == StageKind::Vertex ? "" : templates({"fragment", "lattice", "lattice-detail", "quad"});
        text += readsEnvironment ? templates({"add-environment"}) : "";
        text += preprocessor_.expand(addLightsCode(spec_, flags_));
        return text + templates({mainFile(spec_, stage_)});
    }

    const ShaderSpec& spec_;
    StageKind stage_;
    glsl::Flags flags_;
    glsl::Defines selections_;
    glsl::Preprocessor preprocessor_;
};

}  // namespace

std::string versionLines(Dialect dialect) {
    if (dialect == Dialect::Glsl300Es) {
        return "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n"
               "precision highp usampler2D;\nprecision highp samplerCube;\nprecision highp sampler3D;\n";
    }
    return dialect == Dialect::Glsl410 ? "#version 410 core\n" : "#version 330 core\n";
}

ShaderSources assembleShaders(const ShaderSpec& spec) {
    ShaderStage fragment = StageWriter(spec, StageKind::Fragment).write();
    // The other passes store positions, or compare light with a threshold.
    if ((spec.hasPrecisions || spec.dialect == Dialect::Glsl300Es) &&
        spec.technique.precision == Precision::Mediump && spec.pass == Pass::Shade) {
        fragment.text = glsl::withMediump(fragment.text, lightingHints());
    }
    return {StageWriter(spec, StageKind::Vertex).write(fragment), fragment};
}

int varyingSlots(const ShaderSpec& spec) {
    const glsl::Flags flags = shaderFlags(spec);
    const auto slots = [&](const char* flag, int count) { return flags.at(flag) ? count : 0; };
    const auto lights = static_cast<int>(spec.lights.slots.size());
    const int corners = flags.at("SPHERICAL") ? 3 : 1;
    const int perLight = flags.at("READS_H") || flags.at("MOVES_HIGHLIGHT") ? 2 : 1;
    return slots("TANGENT_SPACE", 1 + corners * (slots("READS_V", 1) + perLight * lights)) +
           slots("INTERPOLATES_NORMAL", 2 + slots("SPHERICAL", 3)) + slots("INTERPOLATES_TANGENTS", 2) +
           slots("CORNERS", 1) + slots("USES_UV", 1) + slots("TRANSFORMS_UVS", 1) +
           slots("VERTEX_COLORS", 1) + slots("CULLS", 3) + slots("BAKED", 2) +
           slots("GATHERS",
                 (spec.surface.twoSided ? 2 : 1) * (2 * spec.technique.directions + 1 + slots("TINTED", 1))) +
           (lightsVertices(spec.technique) ? 0 : slots("SHADOWED", (lights + 3) / 4));
}

}  // namespace shadelab
