#include "shadergen/assembler.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "language/glsl_text.hpp"
#include "language/uniforms.hpp"
#include "shadergen/light_code.hpp"
#include "shadergen/shader_flags.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

enum class Stage { Vertex, Fragment };

// The function behind a choice: "power" and "schlick-modified" give powerSchlickModified.
std::string functionFor(std::string name, const std::string& choice) {
    for (const std::string_view word : split(choice, '-')) {
        name.append(1, static_cast<char>(word[0] - 'a' + 'A')).append(word.substr(1));
    }
    return name;
}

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
glsl::Renames selections(const ShaderSpec& spec, Stage stage) {
    const Technique& technique = spec.technique;
    const std::string quantize = functionFor("quantize", choiceOf("precision", technique));
    const std::string formula = choiceOf("formula", technique);
    const LiveLights live = liveLights(spec);
    const float shininess = spec.surface.fixedShininess;
    const bool isVertex = stage == Stage::Vertex;
    glsl::Renames renames = {
        {"specularPower", functionFor("power", technique.power)},
        {"restoreUnit", restoreFunction(technique)},
        {"selfShadow", functionFor("selfShadow", choiceOf("self-shadow", technique))},
        {"fakeHighlight", functionFor("fakeHighlight", formula)},
        {"fastFakeHighlight", functionFor("fastFakeHighlight", formula)},
        {"quantize", quantize},
        {"quantizeColor", quantize},
        {"cosineK", std::to_string(technique.cosineK)},
        {"TABLE_ENTRIES", std::to_string(technique.tableEntries)},
        // GLSL has no empty arrays.
        {"LIGHT_COUNT", std::to_string(std::max<std::size_t>(spec.lights.slots.size(), 1))},
        {"SCENE_LIGHTS", std::to_string(spec.lights.slots.size())},
        {"LIVE_LIGHTS", std::to_string(live.lights)},
        {"LIVE_HIGHLIGHTS", std::to_string(live.highlights)},
        {"SHININESS", shininess < 0 ? "materialShininess" : fmt::format("{:#.9g}", shininess)},
        {"VARYING", isVertex ? "out" : "in"},
        {"UV", isVertex ? "aUv" : "vUv"},
        {"SECOND_UV", isVertex ? "aSecondUv" : "vSecondUv"},
    };
    if (spec.dialect == Dialect::Glsl300Es) {
        renames["sampler2DRect"] = "sampler2D";
    }
    return renames;
}

// Steps that do nothing under this specification are taken out, not left as empty functions.
std::string withoutIdleSteps(std::string text, const ShaderSpec& spec) {
    const Precision precision = spec.technique.precision;
    if (precision != Precision::Fixed9) {
        text = glsl::withoutCalls(text, "quantize");
    }
    if (precision == Precision::Float) {
        text = glsl::withoutCalls(text, "quantizeColor");
    }
    return spec.surface.twoSided ? text : glsl::withoutCalls(text, "facingSide");
}

std::string versionLines(Dialect dialect) {
    if (dialect == Dialect::Glsl300Es) {
        return "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n"
               "precision highp usampler2D;\nprecision highp samplerCube;\n";
    }
    return dialect == Dialect::Glsl410 ? "#version 410 core\n" : "#version 330 core\n";
}

const char* mainFile(const ShaderSpec& spec, Stage stage) {
    const bool isVertex = stage == Stage::Vertex;
    const auto either = [&](const char* vertex, const char* fragment) {
        return isVertex ? vertex : fragment;
    };
    switch (spec.pass) {
        case Pass::Depth:
            return either("mesh.vert", "unlit.frag");
        case Pass::Count:
        case Pass::CountInterpolated:
            return either("mesh.vert", "debug.frag");
        case Pass::Bake:
            return either("bake.vert", "nothing.frag");
        case Pass::Guide:
            return either("mesh.vert", "guide.frag");
        case Pass::Lattice:
            return either("screen.vert", "lattice.frag");
        case Pass::Interpolate:
            return either("mesh.vert", "interpolate.frag");
        case Pass::Probe:
            return either("probe.vert", "probe.frag");
        case Pass::Shade:
            break;
    }
    if (!showsLight(spec.view)) {
        return either("mesh.vert", "debug.frag");
    }
    if (isUnlit(*spec.surface.model)) {
        return either("mesh.vert", "unlit.frag");
    }
    return lightsVertices(spec.technique) ? either("gouraud.vert", "gouraud.frag")
                                          : either("mesh.vert", "pixel.frag");
}

class StageWriter {
public:
    StageWriter(const ShaderSpec& spec, Stage stage)
        : spec_(spec), stage_(stage), flags_(shaderFlags(spec)), selections_(selections(spec, stage)) {}

    [[nodiscard]] ShaderStage write() const {
        const std::shared_ptr<const UserSource>& user = spec_.surface.model->source;
        glsl::Names needed = {"main"};
        const std::string after = glsl::keepNeeded(selected(model() + pass()), needed);

        // A user's code is kept whole, since its own #if lines may hide what it uses.
        const bool callsUser = user && (needed.contains("user_reflectance") || needed.contains("user_BRDF"));
        const std::string userText = callsUser ? selected(user->text, false) : "";
        needed.merge(glsl::wordsIn(userText));

        ShaderStage stage;
        stage.text = versionLines(spec_.dialect) + (callsUser ? user->extensions : "");
        if (stage_ == Stage::Vertex) {
            stage.text += "\n// Every pass must find the same depth.\ninvariant gl_Position;\n";
        }
        stage.text += glsl::keepNeeded(selected(formulas()), needed);
        if (callsUser) {
            stage.text += '\n';
            stage.userSource = user;
            stage.firstUserLine =
                static_cast<int>(std::count(stage.text.begin(), stage.text.end(), '\n')) + 1;
        }
        stage.text += userText + after;
        return stage;
    }

private:
    [[nodiscard]] std::string files(std::initializer_list<std::string_view> names) const {
        std::string text;
        for (const std::string_view name : names) {
            text += '\n' + glsl::expandLibraryFile(std::string(name) + ".glsl", flags_);
        }
        return text;
    }

    [[nodiscard]] std::string selected(const std::string& text, bool isLibrary = true) const {
        glsl::Renames renames = selections_;
        if (!isLibrary) {
            // The constants of the passes are in capitals, and a user's local variable may be too.
            std::erase_if(renames, [](const auto& rename) { return rename.first[0] < 'a'; });
        }
        return glsl::renamed(withoutIdleSteps(text, spec_), renames);
    }

    // What a model may call.
    [[nodiscard]] std::string formulas() const {
        return files({"core/math", "precision/fixed", "passes/lookups", "power/" + spec_.technique.power,
                      "normalize/none", "normalize/taylor", "normalize/cube", "normalize/spherical",
                      "formula/" + choiceOf("formula", spec_.technique), "core/surface"});
    }

    [[nodiscard]] std::string model() const {
        const Model& model = *spec_.surface.model;
        if (model.source) {
            return files({"passes/user-model"});
        }
        return isUnlit(model) ? "" : withoutInitializers(files({"models/" + model.name}));
    }

    [[nodiscard]] std::string pass() const {
        const bool isVertex = stage_ == Stage::Vertex;
        return files({"core/light", "core/debug", "bump/normal-map", "bump/self-shadow", "passes/uniforms",
                      "passes/varyings"}) +
               (isVertex ? files({"passes/attributes", "passes/maps", "passes/shading"})
                         : files({"passes/maps", "passes/shading", "passes/fragment", "adaptive/reach",
                                  "passes/lattice", "passes/lattice-detail"})) +
               addLightsCode(spec_, flags_) + files({std::string("passes/") + mainFile(spec_, stage_)});
    }

    const ShaderSpec& spec_;
    Stage stage_;
    glsl::Flags flags_;
    glsl::Renames selections_;
};

}  // namespace

ShaderSources assembleShaders(const ShaderSpec& spec) {
    return {StageWriter(spec, Stage::Vertex).write(), StageWriter(spec, Stage::Fragment).write()};
}

int varyingSlots(const ShaderSpec& spec) {
    const glsl::Flags flags = shaderFlags(spec);
    const auto slots = [&](const char* flag, int count) { return flags.at(flag) ? count : 0; };
    const auto lights = static_cast<int>(spec.lights.slots.size());
    const int corners = flags.at("SPHERICAL") ? 3 : 1;
    const int perLight = flags.at("READS_H") || flags.at("MOVES_HIGHLIGHT") ? 2 : 1;
    return slots("TANGENT_SPACE", 1 + corners * (slots("READS_V", 1) + perLight * lights)) +
           slots("INTERPOLATES_NORMAL", 2 + slots("SPHERICAL", 3)) + slots("INTERPOLATES_TANGENTS", 2) +
           slots("CORNERS", 1) + slots("USES_UV", 1) + slots("PLACES_MAPS", 1) + slots("VERTEX_COLORS", 1) +
           slots("CULLS", 1) + slots("BAKED", 2) +
           (lightsVertices(spec.technique) ? 0 : slots("SHADOWED", (lights + 3) / 4));
}

}  // namespace shadelab
