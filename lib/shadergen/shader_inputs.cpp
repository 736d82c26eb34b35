#include "shadergen/shader_inputs.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

#include "shadergen/shader_uniforms.hpp"

namespace shadelab {
namespace {

glm::vec3 constantViewer(const Camera& camera) {
    return glm::normalize(glm::dvec3(camera.position) - glm::dvec3(camera.target));
}

// The texture coordinate of that shininess's row.
float powerTableRowOf(float shininess, std::span<const float> rows) {
    const auto row = std::lower_bound(rows.begin(), rows.end(), shininess) - rows.begin();
    return (static_cast<float>(row) + 0.5F) / static_cast<float>(std::max<std::size_t>(rows.size(), 1));
}

}  // namespace

void packLights(const Frame& frame, const LightLayout& layout, std::vector<ShaderLight>& packed) {
    packed.clear();
    for (const LightLayout::Slot& slot : layout.slots) {
        const PlacedLight& light = frame.lights[slot.light];
        // Steps of the golden ratio keep any number of tags far apart.
        const auto tag = static_cast<float>(std::fmod((slot.light + 1) * 0.6180339887, 1.0));
        ShaderLight shaded{light.position,    1,
                           light.color,       -2,
                           light.direction,   0,
                           light.attenuation, tag,
                           light.ambient,     light.inverseSquaredRange()};
        if (light.type == LightType::Spot) {
            shaded.cosCutoff = std::cos(glm::radians(light.cutoffDegrees));
            shaded.exponent = light.exponent;
        } else if (light.type == LightType::Directional) {
            const glm::vec3 sum = constantViewer(frame.camera) - light.direction;
            shaded.position = sum / std::max(glm::length(sum), 1e-18F);
            shaded.positional = 0;
            shaded.attenuation = {1, 0, 0};
        }
        packed.push_back(shaded);
    }
    packed.resize(std::max<std::size_t>(packed.size(), 1));
}

std::vector<float> powerTableRows(const Frame& frame, std::vector<float> rows) {
    rows.clear();
    for (const Draw& draw : frame.draws) {
        rows.push_back(draw.material.shininess);
    }
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
}

void packMaterials(const Frame& frame, std::span<const float> tableRows, std::vector<glm::vec4>& texels) {
    texels.clear();
    for (const Draw& draw : frame.draws) {
        const Material& material = draw.material;
        texels.insert(texels.end(), {{material.diffuse, material.shininess},
                                     {material.specular, material.roughness},
                                     {material.ambient, material.metallic},
                                     glm::vec4(powerTableRowOf(material.shininess, tableRows))});
    }
}

FrameUniforms::FrameUniforms(const FramePlan& plan, const Frame& frame, const Technique& technique,
                             double seconds, std::span<const float> tableRows)
    : plan_(plan),
      frame_(frame),
      whole_(technique),
      technique_(sceneTechniqueOf(technique)),
      sceneValues_(frame, frame.shader.mosaic ? frame.shader.mosaic->whole : plan.sizes.front(), seconds),
      tableRows_(tableRows) {
    if (plan.takes(&UniformSources::draw)) {
        clipFromWorld_ = viewProjection(frame, plan.sizes.front());
    }
    if (plan.takes(&UniformSources::shader)) {
        ofShader_ = shaderUniforms(plan, frame, technique_, seconds);
    }
}

const Draw& FrameUniforms::drawAt(std::size_t index) const {
    static const Draw kNoDraw;  // A scene may have an environment and no meshes.
    return frame_.draws.empty() ? kNoDraw : frame_.draws[index];
}

std::vector<float> FrameUniforms::valueOf(const PassParameter& bound, const PlannedPass& pass,
                                          std::size_t index) const {
    const Size target = pass.shadedSize.sizeFor(sceneValues_.picture, plan_.sizes);
    return withGivenValues(bound,
                           bound.source
                               ? sceneValues_.valueOf(*bound.source, bound.parameter, drawAt(index), target)
                               : bound.parameter.initial,
                           frame_.shader, pass.isPost ? whole_ : technique_);
}

void FrameUniforms::bind(const PlannedPass& pass, std::size_t index, const SurfaceFeatures& surface,
                         UniformSink& sink) const {
    const Draw& draw = drawAt(index);
    if (pass.sources.draw) {
        bindDraw(
            draw,
            pass.view.latticeSpacing == 0 ? clipFromWorld_ : clipTransformOf(plan_, pass) * clipFromWorld_,
            sink);
        if (technique_.power == "table") {
            sink.set("powerTableRow", std::array{powerTableRowOf(draw.material.shininess, tableRows_)});
        }
        if (technique_.rate == Rate::Adaptive) {
            sink.set("drawId", std::array{surface.adaptive ? static_cast<float>(index + 1) : 0});
        }
        bindModel(surface.model != nullptr ? *surface.model : *technique_.model, sink);
    }
    if (pass.sources.threshold) {
        sink.set("shadelab_threshold", std::array{(pass.isPost ? whole_ : technique_).threshold});
    }
    if (pass.sources.shader) {
        sink.setEach(ofShader_);
    }
    for (const PassParameter& bound : pass.parameters) {
        sink.set(bound.parameter.uniform, valueOf(bound, pass, index));
    }
}

// The uniforms of templates/uniforms.glsl and templates/environment.glsl.
void FrameUniforms::bindDraw(const Draw& draw, const glm::mat4& clipFromWorld, UniformSink& sink) const {
    const Material& material = draw.material;
    std::array<glm::vec4, kMapSlots> mapScales{};
    std::array<glm::vec3, kMapSlots> mapOffsets{};
    for (std::size_t i = 0; i < kMaterialMaps.size(); ++i) {
        const TextureMap& map = material.*kMaterialMaps[i].member;
        mapScales[i] = {map.transform[0], map.transform[1]};
        mapOffsets[i] = {map.transform[2], map.usesSecondUvs && !draw.mesh->secondUvs.empty() ? 1 : 0};
    }
    std::size_t slot = 0;
    const auto set = [&](const char* name, const auto& value) {
        const std::size_t bytes = sizeof(value);
        sink.setSlot(slot++, name, std::span(reinterpret_cast<const float*>(&value), bytes / sizeof(float)));
    };
    set("clipFromObject", glm::mat4(glm::dmat4(clipFromWorld) * glm::dmat4(draw.world)));
    set("worldFromObject", draw.world);
    set("normalMatrix", draw.normalMatrix);
    set("handedness", draw.mirrored ? -1.0F : 1.0F);
    set("eye", frame_.camera.position);
    set("toViewer", constantViewer(frame_.camera));
    set("materialDiffuse", material.diffuse);
    set("materialSpecular", material.specular);
    set("materialAmbient", material.ambient);
    set("materialEmissive", material.emissive);
    set("materialShininess", material.shininess);
    set("materialRoughness", material.roughness);
    set("materialMetallic", material.metallic);
    set("materialAlpha", material.alpha);
    set("alphaCutoff", material.alphaCutoff.value_or(kSolidAlpha));
    set("normalScale", material.normalScale);
    set("mapScales", mapScales);
    set("mapOffsets", mapOffsets);
    set("threshold", technique_.threshold);
    set("spread", technique_.spread);
    set("occlusionStrength", material.occlusionStrength);
    set("materialTransmission", material.transmission);
    set("materialClearcoat", material.clearcoat);
    set("materialClearcoatRoughness", material.clearcoatRoughness);
    set("exposureScale", std::exp2(frame_.tone.exposure));
    // These have the last slots, since not every frame has them.
    const EnvironmentInputs environment(frame_.environment);
    if (const EnvironmentMap* map = environment.map) {
        const glm::mat4 rows = glm::transpose(clipFromWorld);
        set("rayFromClip", frame_.environment.isShown()
                               ? glm::inverse(glm::transpose(glm::mat3(rows[0], rows[1], rows[3])))
                               : glm::mat3(1));
        set("environmentTexel", 1.0F / glm::vec2(map->atlas.size.width, map->atlas.size.height));
        set("environmentLastLevel", environment.lastLevel);
        set("environmentScale", environment.scale);
        set("environmentMeanLuminance", map->meanLuminance);
        set("environmentTurn", environment.turn);
        set("environmentHarmonics", map->irradiance.harmonics);
        set("environmentSunDirections", map->irradiance.sunDirections);
        set("environmentSunColors", map->irradiance.sunColors);
    }
}

void FrameUniforms::bindModel(const Model& model, UniformSink& sink) const {
    for (const Parameter& parameter : model.parameters) {
        sink.set(parameter.uniform, shadelab::valueOf(technique_, parameter));
        const auto inScene = frame_.shader.uniforms.find(parameter.name);
        if (model.code() != nullptr && inScene != frame_.shader.uniforms.end() &&
            !technique_.arguments.contains(parameter.uniform)) {
            sink.set(parameter.uniform, inScene->second);
        }
    }
}

}  // namespace shadelab
