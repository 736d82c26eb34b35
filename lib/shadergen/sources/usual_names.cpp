#include "shadergen/sources/usual_names.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace shadelab {
namespace {

enum class NamePlace { Any, Meshes, Screen, FirstPost };

struct UsualName {
    /// Letter case does not matter. A # stands for an index, which goes to the # of the value.
    std::string_view names;
    std::string_view value;
    NamePlace place = NamePlace::Any;
    /// A name that could mean anything counts only beside one of these words.
    std::string_view companions;
};

constexpr NamePlace kAnywhere = NamePlace::Any;
constexpr NamePlace kOnMeshes = NamePlace::Meshes;
constexpr NamePlace kOnScreen = NamePlace::Screen;

// clang-format off
constexpr UsualName kUsualNames[] = {
    // Matrices. three.js takes normals to the camera's space, and LearnOpenGL to the world.
    {"model modelMatrix matModel u_modelMatrix uModelMatrix u_model uModel", "@matrix.model"},
    {"view viewMatrix matView u_viewMatrix uViewMatrix u_view uView", "@matrix.view"},
    {"projection projectionMatrix matProjection u_projectionMatrix uProjectionMatrix u_projection uProjection cameraProjectionMatrix", "@matrix.projection"},
    {"modelView modelViewMatrix u_modelViewMatrix uModelViewMatrix", "@matrix.model_view"},
    {"viewProjection viewProjectionMatrix u_viewProjectionMatrix", "@matrix.view_projection"},
    {"mvp u_mvp uMVP modelViewProjection modelViewProjectionMatrix u_modelViewProjectionMatrix shadelab_clipFromObject", "@matrix.model_view_projection"},
    {"normalMatrix uNormalMatrix", "@matrix.view_normal", kAnywhere, "modelViewMatrix uModelViewMatrix modelView"},
    {"u_normalMatrix", "@matrix.view_normal"},
    {"normalMatrix matNormal", "@matrix.normal"},
    {"u_inverseViewMatrix inverseViewMatrix cameraWorldMatrix cameraMatrixWorld", "@matrix.inverse_view"},
    {"u_inverseProjectionMatrix inverseProjectionMatrix cameraInverseProjectionMatrix cameraProjectionMatrixInverse", "@matrix.inverse_projection"},
    {"u_view2d", "@matrix.identity"},

    // The camera. glslViewer's has the exposure of a sunny day.
    {"viewPos camPos cameraPos cameraPosition u_camera uCameraPosition viewEye", "@camera.position"},
    {"u_cameraTarget viewCenter", "@camera.target"},
    {"u_cameraDistance", "@camera.distance"},
    {"u_cameraNearClip cameraNear near_plane nearPlane", "@camera.near"},
    {"u_cameraFarClip cameraFar far_plane farPlane", "@camera.far"},
    {"u_cameraFov", "@camera.fov_y"},
    {"u_cameraExposure", "2.60417e-05"},
    {"u_cameraEv100", "14.9658"},
    {"u_cameraAperture", "16"},
    {"u_cameraShutterSpeed", "0.008"},
    {"u_cameraSensitivity", "100"},
    {"u_iblLuminance", "0.78125"},
    {"u_cameraChange u_resolutionChange", "0"},
    {"u_play", "1"},
    {"u_area", "@scene.radius"},
    {"u_model", "@mesh.origin"},

    // Lights. A shader that has no terms of attenuation divides by the squared distance.
    {"light.position", "@light0.view_position", kOnScreen, "gAlbedo"},
    {"lightPos lightPosition u_light uLightPosition light.position", "@light0.position"},
    {"lightColor u_lightColor uLightColor light.color light.diffuse light.specular", "@light0.color"},
    {"lightDir u_lightDirection light.direction", "@light0.direction"},
    {"u_lightIntensity", "1"},
    {"u_lightFalloff", "@light0.range"},
    {"lightPositions", "@lights.position"},
    {"lightColors", "@lights.pbr_power", kAnywhere, "PI"},
    {"lightColors", "@lights.power"},
    {"lights[#].color", "@light#.color", kAnywhere, ".Linear .linear .enabled"},
    {"lights[#].color", "@light#.power"},
    {"lights[#].type", "@light#.has_position", kAnywhere, ".enabled"},
    {"numOfLights", "@scene.light_count"},
    {"ambient ambientColor ambientLightColor", "@scene.ambient", kOnMeshes},
    {"lightSpaceMatrix lightVP", "@shadow.matrix"},
    {"u_lightMatrix", "@shadow.parallel_texture_matrix"},
    {"u_lightShadowMap", "@shadow.parallel_map"},
    {"shadowMap", "@shadow.map"},
    {"shadowMapResolution", "@shadow.size"},

    // Materials. In raylib's PBR the values are added to those of mraMap, which has them already.
    {"metallicValue roughnessValue", "0", kOnMeshes, "mraMap"},
    {"aoValue useTexMRA useTexAlbedo useTexEmissive emissivePower", "1", kOnMeshes, "mraMap"},
    {"ambient", "0.02", kOnMeshes, "mraMap"},
    {"tiling", "@material.uv_scale", kOnMeshes, "mraMap"},
    {"offset", "@material.uv_offset", kOnMeshes, "mraMap"},
    {"ao", "1", kOnMeshes, "albedo"},
    {"objectColor albedo albedoColor baseColor diffuse diffuseColor colDiffuse material.diffuse u_materialColor", "@material.color", kOnMeshes},
    {"colDiffuse", "1"},
    {"colSpecular material.specular", "@material.specular", kOnMeshes},
    {"material.ambient", "@material.ambient", kOnMeshes},
    {"emissive emissiveColor", "@material.emissive", kOnMeshes},
    {"shininess material.shininess specularExponent", "@material.shininess", kOnMeshes},
    {"roughness u_materialRoughness", "@material.roughness", kOnMeshes},
    {"metallic metalness u_materialMetallic", "@material.metallic", kOnMeshes},
    {"opacity", "@material.alpha", kOnMeshes},
    {"useTexNormal useNormalMap", "@material.has_normal_map", kOnMeshes},
    {"floorTexture diffuseTexture", "@material.linear_albedo_map", kOnMeshes, "gamma BrightColor inverse_normals"},
    {"albedoMap", "@material.color_map", kOnMeshes, "albedoColor"},
    {"texture0 map", "@material.color_map", kOnMeshes},
    {"texture1", "@material.specular_map", kOnMeshes, "texture0"},
    {"texture2", "@material.normal_map", kOnMeshes, "texture0"},
    {"albedoMap u_baseColorMap diffuseMap diffuseTexture floorTexture texture1 texture_diffuse1 material.diffuse material.texture_diffuse1", "@material.albedo_map", kOnMeshes},
    {"specularMap texture_specular1 material.specular material.texture_specular1", "@material.specular_map", kOnMeshes},
    {"normalMap texture_normal1 u_normalMap", "@material.normal_map", kOnMeshes},
    {"emissiveMap material.emission", "@material.emissive_map", kOnMeshes},
    {"metallicMap metalnessMap", "@material.metallic_map", kOnMeshes},
    {"roughnessMap", "@material.roughness_map", kOnMeshes},
    {"aoMap occlusionMap", "@material.occlusion_map", kOnMeshes},
    {"mraMap", "@material.mra_map", kOnMeshes},
    {"environmentMap envMap skybox", "@environment.map", kOnMeshes},
    {"u_cubeMap", "@environment.map"},
    {"irradianceMap", "@environment.irradiance_map"},
    {"prefilterMap", "@environment.prefiltered_map"},
    {"brdfLUT", "@environment.brdf_map"},

    // Post-processes. Deferred lighting works in the world, and ambient occlusion in the camera's space.
    {"u_sceneDepth tDepth depthTexture depthMap", "@scene.depth", kOnScreen},
    {"gPosition", "@scene.position", kOnScreen, "viewPos viewPosition"},
    {"gNormal", "@scene.normal", kOnScreen, "viewPos viewPosition"},
    {"gPosition u_scenePosition", "@scene.view_position", kOnScreen},
    {"gNormal u_sceneNormal", "@scene.view_normal", kOnScreen},
    {"gAlbedo gAlbedoSpec", "@scene.albedo", kOnScreen},
    {"viewPosition", "@camera.position", kOnScreen, "gPosition"},
    {"hdrBuffer", "@scene.linear_color", NamePlace::FirstPost},
    {"scene", "@scene.linear_color", kOnScreen, "bloomBlur"},
    {"samples", "@random.hemisphere", kOnScreen, "texNoise"},
    {"texNoise", "@random.rotation_map", kOnScreen, "samples"},
    {"u_ssaoSamples", "@random.hemisphere"},
    {"u_ssaoNoise", "@random.rotations"},

    // The screen and the clock, besides the names of effect/inputs.cpp.
    {"uTime", "@time"},
    {"uResolution", "@resolution"},
    {"u_pixel", "@pixel_size"},
    {"iCurrentCursor", "@cursor.current"},
    {"iPreviousCursor", "@cursor.previous"},
    {"iTimeCursorChange", "@cursor.change_time"},
};

/// The structs that hold a light, and their members. These come after the rows above.
constexpr std::pair<std::string_view, std::string_view> kLightStructs[] = {
    {"light", "@light0"}, {"lights[#]", "@light#"}, {"pointLights[#]", "@point_light#"}, {"pointLight", "@point_light0"},
    {"spotLights[#]", "@spot_light#"}, {"spotLight", "@spot_light0"},
    {"directionalLights[#]", "@directional_light#"}, {"dirLight", "@directional_light0"}};
constexpr std::pair<std::string_view, std::string_view> kLightMembers[] = {
    {"position", "position"}, {"direction", "direction"}, {"target", "target"}, {"color diffuse specular", "color"},
    {"ambient", "ambient"}, {"intensity", "intensity"}, {"constant", "constant"}, {"linear", "linear"}, {"quadratic", "quadratic"},
    {"radius", "range"}, {"outerCutOff", "cos_outer"}, {"cutOff", "cos_inner"}, {"enabled", "enabled"}};
// clang-format on

bool listsName(std::string_view names, const std::string& lowerCase) {
    return std::ranges::any_of(split(names, ' '), [&](std::string_view name) {
        return name.size() == lowerCase.size() && lowerAscii(name) == lowerCase;
    });
}

bool appliesIn(const UsualName& row, const NameContext& context) {
    const bool isInPlace = row.place == NamePlace::FirstPost
                               ? context.isFirstPost
                               : row.place == kAnywhere || (row.place == kOnMeshes) == context.onMeshes;
    return isInPlace &&
           (row.companions.empty() || std::ranges::any_of(split(row.companions, ' '), context.mentions));
}

}  // namespace

std::vector<std::string> usualValuesOf(std::string_view name, const NameContext& context) {
    std::string pattern = lowerAscii(name);
    std::string index;
    if (const std::size_t open = pattern.find('['); open != std::string::npos) {
        index = pattern.substr(open + 1, pattern.find(']') - open - 1);
        pattern.replace(open + 1, index.size(), "#");
    }
    std::vector<std::string> values;
    for (const UsualName& row : kUsualNames) {
        if (listsName(row.names, pattern) && appliesIn(row, context)) {
            values.emplace_back(row.value);
        }
    }
    const std::size_t dot = pattern.find('.');
    for (const auto& [structName, light] : kLightStructs) {
        for (const auto& [memberNames, member] : kLightMembers) {
            if (dot != std::string::npos && listsName(structName, pattern.substr(0, dot)) &&
                listsName(memberNames, pattern.substr(dot + 1))) {
                values.push_back(std::string(light).append(".").append(member));
            }
        }
    }
    // The members of a uniform block that has an instance name, such as ubo.projection.
    if (values.empty() && dot != std::string::npos && index.empty()) {
        values = usualValuesOf(name.substr(dot + 1), context);
        std::erase_if(values, [](const std::string& value) {
            return !value.starts_with("@matrix.") && !value.starts_with("@camera.");
        });
    }
    for (std::string& value : values) {
        if (const std::size_t place = value.find('#'); place != std::string::npos) {
            value.replace(place, 1, index);
        }
    }
    return values;
}

}  // namespace shadelab
