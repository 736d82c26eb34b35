#include "shadergen/light_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "shadergen/shader_inputs.hpp"

namespace shadelab {
namespace {

using Slots = std::span<const LightLayout::Slot>;

// The parts of a light to add. Diffuse comes with the ambient term.
enum class Terms { None, Diffuse, Highlight, Whole };

// On llvmpipe a loop beats more copies than this, and compiles many times faster.
constexpr std::size_t kMostUnrolled = 2;

bool unrolls(Loops loops, std::size_t lights) {
    return loops == Loops::Auto ? lights <= kMostUnrolled : loops == Loops::Unrolled;
}

bool isGathered(LightType type, const ShaderSpec& spec) {
    return spec.surface.gathers && type == LightType::Point;
}

Terms shownOf(Terms terms, DebugView view) {
    if (view != DebugView::Diffuse && view != DebugView::Specular) {
        return terms;
    }
    const Terms shown = view == DebugView::Diffuse ? Terms::Diffuse : Terms::Highlight;
    return terms == Terms::Whole || terms == shown ? shown : Terms::None;
}

Terms termsOf(const LightLayout::Slot& slot, const ShaderSpec& spec) {
    if (spec.pass == Pass::Bake) {
        return slot.baked ? Terms::Diffuse : Terms::None;
    }
    if (slot.baked && spec.surface.baked) {
        return spec.surface.bakedHighlights ? Terms::Highlight : Terms::None;
    }
    return spec.surface.unlit ? Terms::None : Terms::Whole;
}

const char* functionOf(Terms terms) {
    return terms == Terms::Whole ? "reflectance" : terms == Terms::Diffuse ? "diffuseTerm" : "specularTerm";
}

// The cheapest kind of light code that is right for all of these. A point light is a spot with no cutoff.
std::string kindServing(Slots slots) {
    const auto has = [&](LightType type) {
        return std::any_of(slots.begin(), slots.end(), [&](const auto& slot) { return slot.type == type; });
    };
    if (has(LightType::Directional)) {
        return has(LightType::Point) || has(LightType::Spot) ? "Any" : "Directional";
    }
    return has(LightType::Spot) ? "Spot" : "Point";
}

// Testing at the end saves llvmpipe a last pass through the body with every pixel masked off.
std::string loop(const std::string& call, const std::string& end, const char* indent, bool strides = false) {
    return fmt::format("{0}do {{\n{0}    color += {1};\n{0}}} while ({3} < {2});\n", indent, call, end,
                       strides ? "(i += stride)" : "++i");
}

std::string guardedLoop(Dialect dialect, const std::string& call, const std::string& end, bool strides) {
    // SwiftShader gets that form wrong where a loop's length differs within a quad.
    if (dialect == Dialect::Glsl300Es) {
        return fmt::format("    for (; i < {}; {}) {{\n        color += {};\n    }}\n", end,
                           strides ? "i += stride" : "++i", call);
    }
    return fmt::format("    if (i < {}) {{\n{}    }}\n", end, loop(call, end, "        ", strides));
}

std::string summingFunction(std::string_view signature, const std::string& body) {
    return fmt::format("\nvec3 {} {{\n    vec3 color = vec3(0.0);\n{}{}    return color;\n}}\n", signature,
                       glsl::wordsIn(body).contains("i") ? "    int i;\n" : "", body);
}

std::string lightTemplate(std::string_view name, const glsl::Flags& flags, const glsl::Defines& macros = {}) {
    glsl::Preprocessor preprocessor(flags);
    preprocessor.define(macros);
    return '\n' + preprocessor.include(fmt::format("lib/shadergen/templates/{}.glsl", name));
}

// The members of Light that LightLayout::Slot::steadyValues holds.
constexpr std::array kSteadyMembers = {"color.r",       "color.g",   "color.b",       "ambient.r",
                                       "ambient.g",     "ambient.b", "attenuation.x", "attenuation.y",
                                       "attenuation.z", "cosCutoff", "exponent",      "inverseSquaredRange"};

// A loop need not read what is the same for all of its lights.
std::string readerWithConstants(const std::string& name, Slots slots) {
    std::string code = fmt::format("\nLight {}(int i) {{\n    Light light = lights[i];\n", name);
    for (std::size_t member = 0; member < kSteadyMembers.size(); ++member) {
        const float value = slots.front().steadyValues.at(member);
        if (std::ranges::all_of(slots,
                                [&](const auto& slot) { return slot.steadyValues.at(member) == value; })) {
            code += fmt::format("    light.{} = {};\n", kSteadyMembers.at(member), literalOf(value));
        }
    }
    return code + "    return light;\n}\n";
}

class LightCodeWriter {
public:
    LightCodeWriter(const ShaderSpec& spec, const glsl::Flags& flags) : spec_(spec), flags_(flags) {}

    void addRuns() {
        const Slots slots = spec_.lights.slots;
        const bool skipsPoints = spec_.surface.gathers || spec_.surface.shares;
        body_ += runs(skipsPoints ? pointLightsIn(spec_.lights) : 0, slots.size());
    }

    void addListLoops() { body_ += listLoops(false); }

    // The point lights come first in the layout, and a pixel takes every stride-th from its own first one.
    void addSharing() {
        std::string loops;
        if (readsLightLists(spec_)) {
            loops = listLoops(true);
        } else if (const std::string function = define(Slots(spec_.lights.slots).first(1), Terms::Whole);
                   !function.empty()) {
            loops = "    i = first;\n" + guardedLoop(spec_.dialect, function + "(p, i)",
                                                     std::to_string(pointLightsIn(spec_.lights)), true);
        }
        functions_ += summingFunction("addPointLights(Shading p, int first, int stride)", loops) +
                      lightTemplate("shared-lights", flags_);
        body_ += "    color += addSharedPointLights(p);\n";
    }

    // What a pixel does with the varyings of gather.glsl, and what that file calls.
    void addGathering() {
        functions_ += summingFunction("addPointLights(Shading p)", runs(0, pointLightsIn(spec_.lights)));
        functions_ += lightTemplate("gathered-light", flags_,
                                    {{"SHOWN_TERM", functionOf(shownOf(Terms::Whole, spec_.view))}});
        const auto varying = [&](const char* name, int index, int count) {
            return spec_.surface.twoSided
                       ? fmt::format("ofThisSide({0}[{1}], {0}[{2}])", name, index, index + count)
                       : fmt::format("{}[{}]", name, index);
        };
        functions_ += fmt::format("\nvec3 tintedCorrection() {{\n    return {};\n}}\n",
                                  varying("vTintedCorrection", 0, 1));
        functions_ += fmt::format("\nvec3 addGatheredLights(Surface s) {{\n    vec3 color = {};\n",
                                  varying("vCorrection", 0, 1));
        for (int k = 0, count = spec_.technique.directions; k < count; ++k) {
            functions_ +=
                fmt::format("    color += addGatheredLight(s, {}, {});\n",
                            varying("vGatheredDirection", k, count), varying("vGatheredColor", k, count));
        }
        functions_ += "    return color;\n}\n";
    }

    [[nodiscard]] std::string code() const {
        return functions_ + summingFunction("addLights(Shading p)", body_);
    }

private:
    [[nodiscard]] bool isShared(LightType type) const {
        return spec_.surface.shares && type == LightType::Point;
    }

    // Each run of lights that take the same code gets code for that kind alone.
    std::string runs(std::size_t begin, std::size_t limit) {
        const Slots slots = spec_.lights.slots;
        std::string code;
        for (std::size_t first = begin, end = begin; first < limit; first = end) {
            const Terms terms = termsOf(slots[first], spec_);
            while (end < limit && slots[end].type == slots[first].type &&
                   termsOf(slots[end], spec_) == terms &&
                   slots[end].frozen.empty() == slots[first].frozen.empty()) {
                ++end;
            }
            const std::string function =
                define(slots.subspan(first, end - first), terms, !slots[first].frozen.empty());
            if (function.empty()) {
                continue;
            }
            if (slots[first].frozen.empty() && !unrolls(spec_.technique.loops, end - first)) {
                code += fmt::format("    i = {};\n", first) +
                        loop(function + "(p, i)", std::to_string(end), "    ");
                continue;
            }
            for (std::size_t slot = first; slot < end; ++slot) {
                code += fmt::format("    color += {}(p, {}{}{});\n", function, slot,
                                    slots[slot].frozen.empty() ? "" : ", ", slots[slot].frozen);
            }
        }
        return code;
    }

    // The loops over a cluster's list: for the lights that a quad shares, or for the rest.
    std::string listLoops(bool shared) {
        std::string code = "    int end = p.lightList.address + 2;\n" + listLoops(shared, Terms::Whole, 'x');
        if (dropsHighlights(spec_.technique)) {
            code += listLoops(shared, Terms::Diffuse, 'y');
        }
        if (spec_.surface.baked && spec_.surface.bakedHighlights) {
            code += listLoops(shared, Terms::Highlight, 'z');
        }
        return code;
    }

    std::string listLoops(bool shared, Terms terms, char count) {
        std::string code;
        for (const bool points : {true, false}) {
            const std::vector<LightLayout::Slot> slots = slotsOfKind(points);
            if (slots.empty()) {
                continue;
            }
            code += fmt::format("    i = end{};\n    end += p.lightList.{}.{};\n", shared ? " + first" : "",
                                points ? "points" : "others", count);
            const bool isAddedHere =
                !isGathered(slots.front().type, spec_) && isShared(slots.front().type) == shared;
            if (const std::string function = define(slots, isAddedHere ? terms : Terms::None);
                !function.empty()) {
                code += guardedLoop(spec_.dialect, function + "(p, readLightList(i).x)", "end", shared);
            }
        }
        return code;
    }

    // An expression for light i, which is of this kind.
    std::string defineReader(const std::string& kind) {
        if (!freezesLights(spec_.technique)) {
            return "lights[i]";
        }
        const std::string name = "read" + kind + "Light";
        if (defined_.insert(name).second) {
            functions_ += readerWithConstants(name, slotsOfKind(kind == "Point"));
        }
        return name + "(i)";
    }

    [[nodiscard]] std::vector<LightLayout::Slot> slotsOfKind(bool points) const {
        std::vector<LightLayout::Slot> slots = spec_.lights.slots;
        std::erase_if(slots, [&](const auto& slot) { return (slot.type == LightType::Point) != points; });
        return slots;
    }

    // The name of a function that adds one such light, or nothing if there is nothing to add.
    std::string define(Slots slots, Terms wanted, bool frozen = false) {
        const Terms terms = shownOf(wanted, spec_.view);
        if (terms == Terms::None) {
            return {};
        }
        const std::string kind = kindServing(slots);
        const bool whole = terms == Terms::Whole;
        const bool diffuse = terms == Terms::Diffuse;
        std::string name = (frozen ? "addFrozen" : "add") + kind +
                           (whole     ? "Light"
                            : diffuse ? "Diffuse"
                                      : "Highlight");
        if (defined_.insert(name).second) {
            glsl::Flags flags = flags_;
            flags["HIGHLIGHT_ONLY"] = terms == Terms::Highlight;
            flags["FROZEN"] = frozen;
            // A value that is read through a list of lights costs much, even if it is zero.
            flags["AMBIENT"] = std::ranges::any_of(spec_.lights.slots, [&](const LightLayout::Slot& slot) {
                return slot.ambient && (slot.type == LightType::Point) == (kind == "Point");
            });
            flags["POINT_LIGHT"] = kind == "Point";
            flags["CONSTANT_H"] = kind == "Directional" && spec_.technique.viewer == Viewer::Infinite;
            const glsl::Defines macros = {
                {"ADD_LIGHT", name},
                {"THIS_LIGHT", frozen ? "frozen" : defineReader(kind)},
                {"INCIDENCE", static_cast<char>(kind[0] - 'A' + 'a') + kind.substr(1) + "Light"},
                {"TERM", functionOf(terms)},
            };
            functions_ += lightTemplate("add-light", flags, macros);
        }
        return name;
    }

    const ShaderSpec& spec_;
    const glsl::Flags& flags_;
    glsl::Names defined_;
    std::string functions_;
    std::string body_;
};

}  // namespace

bool readsLightLists(const ShaderSpec& spec) {
    return listsLights(spec.technique) && spec.pass != Pass::Bake && spec.pass != Pass::Depth &&
           spec.pass != Pass::Probe && spec.pass != Pass::Background && spec.pass != Pass::Interpolate &&
           !spec.lights.slots.empty();
}

std::string addLightsCode(const ShaderSpec& spec, const glsl::Flags& flags) {
    LightCodeWriter writer(spec, flags);
    if (readsLightLists(spec)) {
        writer.addListLoops();
    } else {
        writer.addRuns();
    }
    if (spec.surface.shares && showsLight(spec.view) && spec.pass == Pass::Shade) {
        writer.addSharing();
    }
    if (flags.at("GATHERS")) {
        writer.addGathering();
    }
    return writer.code();
}

LiveLights liveLights(const ShaderSpec& spec) {
    LiveLights live;
    for (const LightLayout::Slot& slot : spec.lights.slots) {
        const bool computed = termsOf(slot, spec) != Terms::None && !isGathered(slot.type, spec);
        live.lights += computed ? 1 : 0;
        live.highlights += computed && spec.surface.model->lobe != Lobe::None ? 1 : 0;
    }
    const int gathered = spec.surface.gathers ? spec.technique.directions : 0;
    live.lights += gathered;
    live.highlights += spec.surface.model->lobe != Lobe::None ? gathered : 0;
    return live;
}

void freezeLights(const Frame& frame, const Technique& technique, LightLayout& layout) {
    std::vector<ShaderLight> packed;
    packLights(frame, layout, packed);
    for (std::size_t slot = 0; slot < packed.size(); ++slot) {
        const ShaderLight& light = packed[slot];
        layout.slots[slot].steadyValues = {
            light.color.r,       light.color.g,   light.color.b,       light.ambient.r,
            light.ambient.g,     light.ambient.b, light.attenuation.x, light.attenuation.y,
            light.attenuation.z, light.cosCutoff, light.exponent,      light.inverseSquaredRange};
        // A directional light keeps its half vector in its position, and that follows the camera.
        const bool isDirectional = light.positional == 0;
        if (frame.lights[layout.slots[slot].light].moves ||
            (isDirectional && technique.viewer == Viewer::Infinite)) {
            continue;
        }
        layout.slots[slot].frozen =
            fmt::format("Light({}, {}, {}, {}, {}, {}, {}, {}, {}, {})",
                        literalOf(isDirectional ? glm::vec3(0) : light.position), literalOf(light.positional),
                        literalOf(light.color), literalOf(light.cosCutoff), literalOf(light.axis),
                        literalOf(light.exponent), literalOf(light.attenuation), literalOf(light.tag),
                        literalOf(light.ambient), literalOf(light.inverseSquaredRange));
    }
}

int pointLightsIn(const LightLayout& layout) {
    return static_cast<int>(std::ranges::count(layout.slots, LightType::Point, &LightLayout::Slot::type));
}

std::string literalOf(float value) {
    const std::string text = fmt::format("{}", value);
    return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string literalOf(const glm::vec3& value) {
    return fmt::format("vec3({}, {}, {})", literalOf(value.x), literalOf(value.y), literalOf(value.z));
}

}  // namespace shadelab
