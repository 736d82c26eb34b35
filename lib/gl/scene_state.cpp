#include "gl/scene_state.hpp"

#include <algorithm>

#include "culling/bake_stamp.hpp"
#include "culling/occlusion.hpp"
#include "scene/tangents.hpp"
#include "shadergen/light_code.hpp"

namespace shadelab::gl {

SceneState::SceneState(Resources& resources, const Technique& technique, const RenderSettings& settings)
    : resources_(resources),
      size_(settings.size),
      normalCube_(uploadNormalCube(sceneTechniqueOf(technique))) {
    base_.technique = sceneTechniqueOf(technique);
    chain_ = chainOf(technique) != nullptr ? std::optional(technique) : std::nullopt;
    base_.view = settings.view;
}

void SceneState::retune(const Technique& technique) {
    if (chain_) {
        chain_ = technique;
        return;
    }
    // Surface features point at the models, so those stay.
    Technique retuned = technique;
    retuned.model = base_.technique.model;
    retuned.farModel = base_.technique.farModel;
    // Of all that can be retuned, only a model's arguments reach diffuse light.
    if (retuned.arguments != base_.technique.arguments) {
        bakedStamp_.reset();
    }
    base_.technique = std::move(retuned);
}

bool SceneState::update(const Frame& frame) {
    frame_ = &frame;
    updateBackdrop();
    if (!frame.draws.empty() || !states_.empty()) {
        updateDraws();
    }
    if (outdatesPlans_) {
        bakedStamp_.reset();
    }
    return std::exchange(outdatesPlans_, false);
}

void SceneState::updateDraws() {
    updateLights();
    updatePowerTable();
    bindTexture(Unit::NormalCube, GL_TEXTURE_CUBE_MAP, normalCube_.name());

    outdatesPlans_ |= states_.size() != frame_->draws.size();
    states_.resize(frame_->draws.size());
    for (std::size_t index = 0; index < states_.size(); ++index) {
        updateDraw(index);
    }
    if (technique().rate == Rate::Adaptive) {
        uploadMaterials();
    }
    if (listsLights(technique())) {
        updateLightLists();
    }
    sortDraws(*frame_, order_);
}

void SceneState::updateBackdrop() {
    if (frame_->shader.effect != shader_.effect || frame_->shader.channels != shader_.channels ||
        frame_->shader.bindings != shader_.bindings || frame_->shader.traits != shader_.traits) {
        shader_ = frame_->shader;
        outdatesPlans_ = true;
    }
    if (shader_.effect) {
        return;  // It ignores the rest, and a new plan would lose its history.
    }
    const Environment& environment = frame_->environment;
    outdatesPlans_ |= std::exchange(showsEnvironment_, environment.isShown()) != environment.isShown();
    outdatesPlans_ |= std::exchange(base_.tonemap, tonemapOf(*frame_)) != tonemapOf(*frame_);
    outdatesPlans_ |= std::exchange(encoding_, frame_->encoding) != frame_->encoding;
    if (environment.map) {
        bindTexture(Unit::Environment, GL_TEXTURE_2D, 0);
        glBindTexture(GL_TEXTURE_2D, resources_.texture(environment.map)->name());
    }
}

void SceneState::updateLights() {
    arrangeLights(*frame_, technique(), arranged_);
    if (arranged_ != base_.lights) {
        base_.lights = arranged_;
        states_.clear();
        outdatesPlans_ = true;
    }
    packLights(*frame_, base_.lights, packedLights_);
    glBindBuffer(GL_UNIFORM_BUFFER, lightBuffer_.name());
    glBufferData(GL_UNIFORM_BUFFER, static_cast<GLsizeiptr>(packedLights_.size() * sizeof(ShaderLight)),
                 packedLights_.data(), GL_STREAM_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, kLightsBinding, lightBuffer_.name());
}

void SceneState::updatePowerTable() {
    if (technique().power != "table") {
        return;
    }
    bindTexture(Unit::PowerTable, GL_TEXTURE_2D, powerTable_.name());
    wantedRows_ = powerTableRows(*frame_, std::move(wantedRows_));
    if (wantedRows_ != tableRows_) {
        tableRows_ = wantedRows_;
        powerTable_ = uploadPowerTable(tableRows_, technique().tableEntries);
    }
}

void SceneState::updateLightLists() {
    lightLists_.beginFrame(*frame_, size_, technique(), base_.lights);
    for (std::size_t index = 0; index < states_.size(); ++index) {
        DrawState& state = states_[index];
        const DrawLevel& level = state.level();
        state.firstLightList = lightLists_.length();
        const ClusterLights whole =
            state.keepVisible(lightLists_.add(frame_->draws[index], level.surface, level.mesh->clusters()));
        // A split mesh is new in each frame and has no clusters, so it takes all that any of them keeps.
        if (state.splitter && !level.mesh->clusters().empty()) {
            lightLists_.write(state.firstLightList, whole, level.surface);
        }
    }
    bindTexture(Unit::LightLists, GL_TEXTURE_2D, 0);
    lightListTexture_.upload(lightLists_.texels().data(), lightLists_.length(), GL_RGBA16UI, GL_RGBA_INTEGER,
                             GL_UNSIGNED_SHORT);
}

void SceneState::uploadMaterials() {
    packMaterials(*frame_, tableRows_, materials_);
    const std::size_t length = materials_.size();
    materials_.resize(paddedListLength(length));
    bindTexture(Unit::Materials, GL_TEXTURE_2D, 0);
    materialTexture_.upload(materials_.data(), length, GL_RGBA32F, GL_RGBA, GL_FLOAT);
}

void SceneState::updateDraw(std::size_t index) {
    const Draw& draw = frame_->draws[index];
    DrawState& state = states_[index];
    if (state.mesh != draw.mesh) {
        state = {};
    }
    updateLevel(state.levels[0], draw, *technique().model);
    if (technique().farModel) {
        updateLevel(state.levels[1], draw, *technique().farModel);
    }
    state.mesh = draw.mesh;
    state.levelIndex = levelOfDetail(*frame_, draw, technique());

    for (std::size_t map = 0; map < kMaterialMaps.size(); ++map) {
        const std::shared_ptr<const Image>& image = (draw.material.*kMaterialMaps[map].member).image;
        if (state.images[map] != image) {
            bindTexture(static_cast<Unit>(map), GL_TEXTURE_2D, 0);
            state.textures[map] = image ? resources_.texture(image, kMaterialMaps[map].encoding) : nullptr;
            state.images[map] = image;
        }
    }
    if (technique().rate == Rate::Split) {
        updateSplitMesh(state, draw);
    }
}

void SceneState::updateLevel(DrawLevel& level, const Draw& draw, const Model& model) {
    const SurfaceFeatures surface = surfaceFeatures(*frame_, draw, technique(), model);
    if (surface.gathers) {
        findFineness(*frame_, draw, model, technique().deviation, wantedFineness_);
    }
    if (level.surface == surface && (!surface.gathers || level.needs.fineness == wantedFineness_)) {
        return;
    }
    ShaderSpec spec = base_;
    spec.surface = surface;
    level.needs = meshNeedsOf(*frame_, draw, spec);
    level.mesh = resources_.mesh(draw.mesh, level.needs);
    level.vertexArray = VertexArray::create();
    level.mesh->attachTo(level.vertexArray);
    level.surface = surface;
    outdatesPlans_ = true;
}

void SceneState::updateSplitMesh(DrawState& state, const Draw& draw) {
    const DrawLevel& level = state.level();
    if (!state.splitter) {
        const bool lacksTangents = state.levels[0].needs.tangents || state.levels[1].needs.tangents;
        state.splitter = std::make_unique<HighlightSplitter>(
            lacksTangents ? std::make_shared<const Mesh>(withTangents(*draw.mesh)) : draw.mesh);
        state.splitVertexArray = VertexArray::create();
    }
    const Mesh& split = state.splitter->split(*frame_, size_, draw, technique(), *level.surface.model);
    state.splitMesh.stream(split, level.needs.sharing);
    state.splitMesh.attachTo(state.splitVertexArray);
}

void SceneState::draw(const PlannedPass& pass, const UseProgram& use,
                      const std::function<void(std::size_t)>& drawn) {
    if (pass.geometry == PlannedPass::Geometry::Vertices) {
        if (const std::uint64_t stamp = bakeStamp(*frame_); bakedStamp_ != stamp) {
            bake(use);
            bakedStamp_ = stamp;
        }
        return;
    }
    const bool blends =
        pass.blend == PlannedPass::Blend::Premultiplied || pass.blend == PlannedPass::Blend::Filtered;
    for (const std::size_t index : order_) {
        Program* program = use(index, states_[index].levelIndex);
        if (program == nullptr) {
            continue;
        }
        if (listsLights(technique())) {
            program->set("firstLightList", static_cast<float>(states_[index].firstLightList));
        }
        const SurfaceFeatures& surface = states_[index].level().surface;
        if (!pass.sources.shader && (pass.writesColor || surface.cutout || surface.hasSolidTexels)) {
            bindMaps(index, surface);
        }
        if (blends && !frame_->draws[index].cullsBackFaces) {
            glCullFace(GL_FRONT);
            drawMesh(index, true);
            glCullFace(GL_BACK);
        }
        drawMesh(index, blends || frame_->draws[index].cullsBackFaces);
        if (drawn) {
            drawn(index);
        }
    }
}

void SceneState::bake(const UseProgram& use) {
    std::optional<Occluders> occluders;
    if (technique().bake == Bake::Occlusion) {
        occluders.emplace(*frame_);
    }
    for (std::size_t index = 0; index < states_.size(); ++index) {
        const Draw& draw = frame_->draws[index];
        for (std::size_t detail = 0; detail < (technique().farModel ? 2U : 1U); ++detail) {
            DrawLevel& level = states_[index].levels.at(detail);
            glBindVertexArray(level.vertexArray.name());
            if (level.surface.shadowed && occluders) {
                level.attachVisibility(
                    occluders->visibility(draw, level.mesh->source(*draw.mesh), frame_->lights),
                    base_.lights);
            }
            if (use(index, detail) != nullptr) {
                bindMaps(index, level.surface);
                level.captureBakedLight();
            }
        }
    }
}

void SceneState::bindMaps(std::size_t index, const SurfaceFeatures& surface) {
    for (std::size_t map = 0; map < kMaterialMaps.size(); ++map) {
        if (surface.maps[map]) {
            glActiveTexture(GL_TEXTURE0 + static_cast<GLenum>(map));
            bindMap(*states_[index].textures[map], frame_->draws[index].material.*kMaterialMaps[map].member);
        }
    }
}

void SceneState::drawMesh(std::size_t index, bool culls) {
    const Draw& draw = frame_->draws[index];
    DrawState& state = states_[index];
    const DrawLevel& level = state.level();
    (culls ? glEnable : glDisable)(GL_CULL_FACE);
    glFrontFace(draw.mirrored ? GL_CW : GL_CCW);

    if (state.splitter) {
        glBindVertexArray(state.splitVertexArray.name());
        glVertexAttribI4ui(static_cast<GLuint>(Attribute::Cluster), 0, 0, 0, 0);
        glDrawElements(GL_TRIANGLES, state.splitMesh.indexCount(), GL_UNSIGNED_INT, nullptr);
        return;
    }
    glBindVertexArray(level.vertexArray.name());
    if (!listsLights(technique())) {
        glDrawElements(GL_TRIANGLES, level.mesh->indexCount(), GL_UNSIGNED_INT, nullptr);
    } else if (!state.runStarts.empty()) {
        glMultiDrawElements(GL_TRIANGLES, state.runLengths.data(), GL_UNSIGNED_INT, state.runStarts.data(),
                            static_cast<GLsizei>(state.runStarts.size()));
    }
}

std::uint64_t SceneState::litVertices() {
    std::uint64_t vertices = 0;
    ShaderSpec spec = base_;
    for (DrawState& state : states_) {
        const DrawLevel& level = state.level();
        spec.surface = level.surface;
        const bool isLit = liveLights(spec).lights > 0 || level.surface.environment != EnvironmentLight::Off;
        if (!lightsVertices(technique()) || level.surface.needsPixels() || !isLit) {
            continue;
        }
        const GpuMesh& mesh = state.splitter ? state.splitMesh : *level.mesh;
        vertices += listsLights(technique()) && !state.splitter ? state.visibleVertices : mesh.vertexCount();
    }
    return vertices;
}

}  // namespace shadelab::gl
