#include "shadergen/shader_flags.hpp"

#include <algorithm>

#include "shadergen/light_code.hpp"

namespace shadelab {
namespace {

// colorMap gives COLOR_MAP.
std::string flagFor(std::string_view name) {
    std::string flag;
    for (const char letter : name) {
        flag +=
            letter < 'a' ? std::string{'_', letter} : std::string(1, static_cast<char>(letter - 'a' + 'A'));
    }
    return flag;
}

void addModelFlags(const ShaderSpec& spec, glsl::Flags& flags) {
    const Model& model = *spec.surface.model;
    const bool hasHighlight = model.lobe != Lobe::None;
    const bool movesHighlight =
        model.lobe == Lobe::Fake && spec.technique.highlight == Highlight::Moving && spec.pass != Pass::Bake;
    // The lattice looks for highlights about H, whichever vector the model uses.
    const bool seeksH = spec.pass == Pass::Lattice && hasHighlight && model.lobe != Lobe::Fake;
    flags.insert({
        {"BRDF", model.is<BrdfModel>()},
        {"RECORDS", model.records && !spec.surface.unlit &&
                        (!spec.lights.slots.empty() || spec.surface.environment != EnvironmentLight::Off)},
        {"READS_H", model.reads.contains("H") || seeksH},
        {"READS_V", model.reads.contains("V") || spec.surface.transmits},
        {"READS_ROUGHNESS", model.reads.contains("roughness")},
        {"READS_UV", model.reads.contains("uv")},
        {"READS_TANGENTS",
         model.reads.contains("T") || model.reads.contains("B") || spec.view == DebugView::Tangents},
        {"MOVES_HIGHLIGHT", movesHighlight},
        {"HAS_HIGHLIGHT", hasHighlight},
        {"LOBE_MIRROR", model.lobe == Lobe::Mirror},
        {"LOBE_GGX", model.metallicRoughness},
        {"LOBE_UNKNOWN", model.lobe == Lobe::Unknown},
        {"LOBE_HALF", model.lobe == Lobe::Half},
        {"LOBE_FAKE", model.lobe == Lobe::Fake},
        {"LOBE_MICROFACET", model.lobe == Lobe::Microfacet},
    });
}

void addSurfaceFlags(const ShaderSpec& spec, glsl::Flags& flags) {
    const SurfaceFeatures& surface = spec.surface;
    const bool showsRest = spec.view != DebugView::Specular;
    const bool makesLight = showsLight(spec.view) && (spec.pass == Pass::Shade || spec.pass == Pass::Bake);
    bool mapped = false;
    for (const MaterialMap& map : kMaterialMaps) {
        flags[flagFor(map.sampler)] = surface.maps[map.slot];
        mapped = mapped || surface.maps[map.slot];
    }
    flags.insert({
        {"VERTEX_COLORS", surface.vertexColors},
        {"TINTED", surface.maps[kColorMap] || surface.vertexColors},
        {"EMITS", surface.emits && showsRest},
        {"TRANSFORMS_UVS", surface.transformsUvs},
        {"USES_UV", mapped || flags.at("READS_UV") || spec.view == DebugView::Uvs},
        {"CUTOUT", surface.cutout},
        {"TINTS_HIGHLIGHT", surface.tintsHighlight},
        {"COATED", surface.coated},
        {"TRANSMITS", surface.transmits},
        {"FADES", surface.fades},
        {"TWO_SIDED", surface.twoSided},
        {"BAKED", surface.baked && showsRest && makesLight},
        {"SHADOWED", surface.shadowed && makesLight && !spec.lights.slots.empty()},
    });
}

void addLightFlags(const ShaderSpec& spec, glsl::Flags& flags) {
    const std::vector<LightLayout::Slot>& slots = spec.lights.slots;
    flags.insert({
        {"ATTENUATES", spec.lights.attenuates},
        {"SPOT_FALLOFF", spec.lights.spotFalloff},
        {"RANGES", spec.lights.ranges},
        {"SPOTS",
         std::any_of(slots.begin(), slots.end(), [](auto slot) { return slot.type == LightType::Spot; })},
        {"CULLS", readsLightLists(spec)},
        {"MERGES_POINT_LIGHTS", spec.surface.gathers},
        {"GATHERS", spec.surface.gathers && spec.pass == Pass::Shade && showsLight(spec.view)},
        {"SHARES", spec.surface.shares},
        {"HAS_DIRECTIONS", spec.technique.directions > 0},
    });
}

void addEnvironmentFlags(const ShaderSpec& spec, glsl::Flags& flags) {
    const Model& model = *spec.surface.model;
    const EnvironmentLight method = spec.surface.environment;
    flags.insert({
        {"ENVIRONMENT", method != EnvironmentLight::Off},
        {"ANALYTIC_ENVIRONMENT", method == EnvironmentLight::Analytic},
        {"SAMPLES_ENVIRONMENT", method == EnvironmentLight::Sampled},
        {"SAMPLES_LOBE", sampleCountsOf(spec.technique, model).ofLobe > 0},
        {"MEASURES_ALBEDO", model.isBroad()},
        {"ADDS_DIFFUSE", spec.view != DebugView::Specular},
        {"ADDS_SPECULAR", spec.view != DebugView::Diffuse},
    });
}

void addPassFlags(const ShaderSpec& spec, glsl::Flags& flags) {
    const Technique& technique = spec.technique;
    const bool counts = spec.pass == Pass::Count || spec.pass == Pass::CountInterpolated;
    const bool debugs = counts || !showsLight(spec.view);
    const bool perPixel = !spec.surface.unlit && !lightsVertices(technique);
    const bool shadesPixels = spec.pass != Pass::Depth && spec.pass != Pass::Bake && (perPixel || debugs);
    // The views of a mesh's own vectors are in world space under every technique.
    const bool showsMesh = spec.view == DebugView::Normals || spec.view == DebugView::Tangents ||
                           spec.view == DebugView::Uvs || spec.view == DebugView::Wireframe;
    const bool tangentSpace = shadesPixels && technique.space == Space::Tangent && !showsMesh;
    const bool inWorldSpace = shadesPixels && (!tangentSpace || flags.at("ENVIRONMENT"));
    const bool hasTangents = needsTangents(spec);
    const bool isLattice = spec.pass == Pass::Lattice;
    flags.insert({
        {"ES", spec.dialect == Dialect::Glsl300Es},
        {"ENCODES_SRGB", spec.encodesSrgb},
        {"UNBOUNDED", spec.isUnbounded},
        {"MAPS_TONES", spec.tonemap && !debugs},
        {"FILTERS", spec.filters},
        {"DEPTH_ONLY", spec.pass == Pass::Depth},
        {"BAKING", spec.pass == Pass::Bake},
        {"LATTICE", isLattice},
        {"COUNTS", counts},
        {"COUNTS_INTERPOLATED", spec.pass == Pass::CountInterpolated},
        {"FLAT", technique.rate == Rate::Flat && !debugs && spec.pass != Pass::Depth},
        {"SPHERICAL", shadesPixels && technique.normalize == Normalize::Spherical},
        {"CORNERS", shadesPixels && needsCorners(spec)},
        {"EXACT_NORMALIZE", technique.normalize == Normalize::Exact},
        {"TANGENT_SPACE", tangentSpace},
        {"INTERPOLATES_NORMAL", inWorldSpace},
        {"INTERPOLATES_TANGENTS", inWorldSpace && hasTangents},
        {"HAS_TANGENTS", hasTangents},
        {"NEEDS_ANY_TANGENT", flags.at("READS_TANGENTS") && (!hasTangents || spec.pass == Pass::Probe)},
        {"INFINITE_VIEWER", technique.viewer == Viewer::Infinite},
        {"POWER_TABLE", technique.power == "table"},
        {"ADAPTIVE", spec.surface.adaptive},
        {"LIGHTS_PIXELS", spec.surface.model->is<WholeShader>() ||
                              (perPixel && (liveLights(spec).lights > 0 || flags.at("ENVIRONMENT")))},
        {"SEPARATE_SPECULAR", spec.surface.maps[kColorMap] &&
                                  (isLattice || (lightsVertices(technique) && spec.pass == Pass::Shade))},
        {"KEEPS_SPECULAR", spec.surface.maps[kColorMap] || spec.countsSamples},
        {"SHOWS_NORMALS", spec.view == DebugView::Normals},
        {"SHOWS_TANGENTS", spec.view == DebugView::Tangents},
        {"SHOWS_UVS", spec.view == DebugView::Uvs},
        {"SHOWS_WIREFRAME", spec.view == DebugView::Wireframe},
        {"SHOWS_LENGTH_ERROR", spec.view == DebugView::LengthError},
        {"SHOWS_SAMPLES", spec.view == DebugView::Samples},
        {"SHOWS_LIGHTS", spec.view == DebugView::Lights},
    });
}

}  // namespace

glsl::Flags shaderFlags(const ShaderSpec& spec) {
    glsl::Flags flags;
    addModelFlags(spec, flags);
    addSurfaceFlags(spec, flags);
    addLightFlags(spec, flags);
    addEnvironmentFlags(spec, flags);
    addPassFlags(spec, flags);
    return flags;
}

}  // namespace shadelab
