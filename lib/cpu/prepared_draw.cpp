#include "cpu/prepared_draw.hpp"

namespace shadelab::cpu {

LightChoice LightChoice::within(const ClusterLights& kept) const {
    LightChoice fewer = *this;
    fewer.diffuse &= kept.lights;
    fewer.specular &= kept.highlights;
    return fewer;
}

void PreparedDraw::update(const FrameState& state, const Frame& frame, const Draw& current,
                          GeometryCache& geometries, TextureCache& textures) {
    const Technique& technique = state.technique();
    const DebugView view = state.settings.view;
    draw = &current;
    features = surfaceFeatures(frame, current, technique, modelFor(frame, current, technique));
    features = showsLight(view) ? features : withoutBlending(features);
    boundMaterial.set(state.lighting, *features.model, material());
    if (features.coated) {
        coatMaterial.set(
            state.lighting, *features.model,
            {.diffuse = glm::vec3(1), .roughness = material().clearcoatRoughness, .metallic = 1});
    }
    screenFromMesh = state.view.screenFromWorld * glm::dmat4(current.world);
    emissive = view == DebugView::Specular ? glm::vec3(0) : material().emissive;
    showsBackFaces = false;

    isFlat = technique.rate == Rate::Flat;
    lightsEachPixel = lightsVertices(technique) ? features.needsPixels()
                                                : !interpolatesPixels(technique) || features.variesByPixel();
    const bool addsToPixels = features.vertexColors || hasEnvironment();
    defersMaps = !lightsEachPixel && (features.maps[kColorMap] || features.maps[kEmissiveMap] ||
                                      (addsToPixels && !lightsVertices(technique)));
    needsTangents = features.maps[kNormalMap] || technique.space == Space::Tangent ||
                    (view == DebugView::Tangents && features.hasUvs);

    mesh = current.mesh.get();
    const bool second = features.maps[kNormalMap] && uvSetOf(material().normalMap) == 1;
    const Tangents from = !needsTangents ? Tangents::NotNeeded
                          : second       ? Tangents::FromSecondUvs
                                         : Tangents::FromUvs;
    const GeometryCache::Handle before = geometryHandle;
    geometries.update(geometryHandle, current.mesh, from,
                      [&] { return Geometry(current.mesh, from, technique, current.world); });
    if (geometryHandle != before) {
        bakedModel = nullptr;
        splitter =
            technique.rate == Rate::Split ? std::make_unique<HighlightSplitter>(geometry().mesh) : nullptr;
    }
    mesh = geometry().mesh.get();
    indices = geometry().indices();
    clusterLights.resize(geometry().clustered.clusters.size());

    readsUvs = {view == DebugView::Uvs && features.hasUvs, false};
    updateTextures(textures);
    chooseLights(state);
}

void PreparedDraw::updateTextures(TextureCache& textures) {
    const auto use = [&](TextureCache::Handle& handle, bool used, const TextureMap& map,
                         Texture::Content content) {
        if (!used) {
            handle = nullptr;
            return;
        }
        textures.update(handle, map.image, content, [&] { return Texture(*map.image, content); });
        readsUvs[uvSetOf(map)] = true;
    };
    for (const MaterialMap& row : kMaterialMaps) {
        use(maps[row.slot], features.maps[row.slot], material().*row.member,
            row.encoding == Encoding::Srgb ? Texture::Content::Color : Texture::Content::Data);
    }
    use(alphaMap, features.maps[kColorMap] && (features.cutout || features.fades), material().texture,
        Texture::Content::Alpha);
}

void PreparedDraw::chooseLights(const FrameState& state) {
    liveLights = {};
    if (features.unlit) {
        return;
    }
    const DebugView view = state.settings.view;
    const bool hasHighlights = features.model->lobe != Lobe::None && view != DebugView::Diffuse;
    for (std::size_t index = 0; index < state.lighting.lights.size(); ++index) {
        const bool isBaked = features.baked && !state.lighting.lights[index].moves;
        if (!isBaked && view != DebugView::Specular) {
            liveLights.diffuse.set(index);
        }
        if (hasHighlights && (!isBaked || features.bakedHighlights)) {
            liveLights.specular.set(index);
        }
    }
}

void PreparedDraw::allocate(const FrameState& state) {
    const auto fit = [](auto& values, bool needed, std::size_t count) {
        if (needed && values.size() < count + kMaxLanes) {
            values.resize(count + kMaxLanes);
        }
    };
    const Technique& technique = state.technique();
    const std::size_t vertices = mesh->positions.size();
    const bool atSites = lightsVertices(technique);
    fit(screen, true, vertices);
    fit(normals, ((!atSites || lightsEachPixel) && !features.unlit) || !showsLight(state.settings.view),
        vertices);
    fit(tangents, needsTangents, vertices);
    fit(bitangents, needsTangents, vertices);
    for (int side = 0; side < (draw->cullsBackFaces ? 1 : 2); ++side) {
        fit(plainLight[side], atSites, siteCount());
        fit(tintedLight[side], atSites && defersMaps, siteCount());
    }
    if (technique.space == Space::Tangent) {
        fit(tangentViewer, true, vertices);
        tangentLights.resize(state.lighting.lights.size());
        tangentHalfways.resize(tangentLights.size());
        for (std::size_t light = 0; light < tangentLights.size(); ++light) {
            fit(tangentLights[light], true, vertices);
            fit(tangentHalfways[light], boundMaterial.model().needsHalfway(true), vertices);
        }
    }
}

}  // namespace shadelab::cpu
