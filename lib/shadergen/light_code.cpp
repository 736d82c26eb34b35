#include "shadergen/light_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

using Slots = std::span<const LightLayout::Slot>;

// The parts of a light to add. Diffuse comes with the ambient term.
enum class Terms { None, Diffuse, Highlight, Whole };

// On llvmpipe a loop beats more copies than this, and compiles many times faster.
constexpr std::size_t kMostUnrolled = 2;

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

class LightCodeWriter {
public:
    LightCodeWriter(const ShaderSpec& spec, const glsl::Flags& flags) : spec_(spec), flags_(flags) {}

    // Each run of lights that take the same code gets code for that kind alone.
    void addRuns() {
        const Slots slots = spec_.lights.slots;
        for (std::size_t first = 0, end = 0; first < slots.size(); first = end) {
            const Terms terms = termsOf(slots[first], spec_);
            while (end < slots.size() && slots[end].type == slots[first].type &&
                   termsOf(slots[end], spec_) == terms) {
                ++end;
            }
            const std::string function = define(slots.subspan(first, end - first), terms);
            if (function.empty()) {
                continue;
            }
            if (end - first > kMostUnrolled) {
                body_ += fmt::format("    i = {};\n", first) +
                         loop(function + "(p, i)", std::to_string(end), "    ");
                continue;
            }
            for (std::size_t slot = first; slot < end; ++slot) {
                body_ += fmt::format("    color += {}(p, {});\n", function, slot);
            }
        }
    }

    void addListLoops() {
        body_ +=
            "    ivec3 points = readLightList(p.lightList);\n    ivec3 others = readLightList(p.lightList + "
            "1);\n"
            "    int end = p.lightList + 2;\n";
        addListLoops(Terms::Whole, 'x');
        if (dropsHighlights(spec_.technique)) {
            addListLoops(Terms::Diffuse, 'y');
        }
        if (spec_.surface.baked && spec_.surface.bakedHighlights) {
            addListLoops(Terms::Highlight, 'z');
        }
    }

    [[nodiscard]] std::string code() const {
        return fmt::format(
            "{}\nvec3 addLights(Shading p) {{\n    vec3 color = vec3(0.0);\n{}{}    return color;\n}}\n",
            functions_, glsl::wordsIn(body_).contains("i") ? "    int i;\n" : "", body_);
    }

private:
    // Testing at the end saves llvmpipe a last pass through the body with every pixel masked off.
    static std::string loop(const std::string& call, const std::string& end, const char* indent) {
        return fmt::format("{0}do {{\n{0}    color += {1};\n{0}}} while (++i < {2});\n", indent, call, end);
    }

    void addListLoops(Terms terms, char count) {
        for (const bool points : {true, false}) {
            std::vector<LightLayout::Slot> slots = spec_.lights.slots;
            std::erase_if(slots, [&](const auto& slot) { return (slot.type == LightType::Point) != points; });
            if (slots.empty()) {
                continue;
            }
            body_ += fmt::format("    i = end;\n    end += {}.{};\n", points ? "points" : "others", count);
            if (const std::string function = define(slots, terms); !function.empty()) {
                body_ += "    if (i < end) {\n" +
                         loop(function + "(p, readLightList(i).x)", "end", "        ") + "    }\n";
            }
        }
    }

    // The name of a function that adds one such light, or nothing if there is nothing to add.
    std::string define(Slots slots, Terms wanted) {
        const Terms terms = shownOf(wanted, spec_.view);
        if (terms == Terms::None) {
            return {};
        }
        const std::string kind = kindServing(slots);
        const bool whole = terms == Terms::Whole;
        const bool diffuse = terms == Terms::Diffuse;
        std::string name = "add" + kind + (whole ? "Light" : diffuse ? "Diffuse" : "Highlight");
        if (defined_.insert(name).second) {
            glsl::Flags flags = flags_;
            flags["HIGHLIGHT_ONLY"] = terms == Terms::Highlight;
            flags["POINT_LIGHT"] = kind == "Point";
            flags["CONSTANT_H"] = kind == "Directional" && spec_.technique.viewer == Viewer::Infinite;
            const glsl::Renames renames = {
                {"ADD_LIGHT", name},
                {"INCIDENCE", static_cast<char>(kind[0] - 'A' + 'a') + kind.substr(1) + "Light"},
                {"TERM", whole     ? "reflectance"
                         : diffuse ? "diffuseTerm"
                                   : "specularTerm"},
            };
            functions_ +=
                "\n" +
                glsl::renamed(glsl::Preprocessor(flags).include("lib/shadergen/templates/add-light.glsl"),
                              renames);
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
    return writer.code();
}

LiveLights liveLights(const ShaderSpec& spec) {
    LiveLights live;
    for (const LightLayout::Slot& slot : spec.lights.slots) {
        const bool computed = termsOf(slot, spec) != Terms::None;
        live.lights += computed ? 1 : 0;
        live.highlights += computed && spec.surface.model->lobe != Lobe::None ? 1 : 0;
    }
    return live;
}

}  // namespace shadelab
