#include "gl/scene_state.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "culling/bake_stamp.hpp"
#include "culling/occlusion.hpp"
#include "gl/baking.hpp"
#include "scene/tangents.hpp"
#include "shadergen/light_code.hpp"
#include "shadergen/shader_uniforms.hpp"

namespace shadelab::gl {
namespace {

VertexArray vertexArrayOf(const GpuMesh& mesh) {
    VertexArray array = VertexArray::create();
    glBindVertexArray(array.name());
    mesh.attach();
    return array;
}

}  // namespace

SceneState::SceneState(Resources& resources, const Technique& technique, const RenderSettings& settings)
    : resources_(resources), size_(settings.size), normalCube_(uploadNormalCube(technique)) {
    base_.technique = technique;
    base_.view = settings.view;
}

void SceneState::retune(const Technique& technique) {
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

void SceneState::update(const Frame& frame) {
    frame_ = &frame;
    updateLights();
    updateEnvironment();
    updatePowerTable();
    bindTexture(Unit::NormalCube, GL_TEXTURE_CUBE_MAP, normalCube_.name());

    revision_ += states_.size() != frame.draws.size() ? 1 : 0;
    states_.resize(frame.draws.size());
    for (std::size_t index = 0; index < states_.size(); ++index) {
        updateDraw(index);
    }
    if (std::exchange(tidiedRevision_, revision_) != revision_) {
        resources_.tidy();
        bakedStamp_.reset();
    }
    if (technique().rate == Rate::Adaptive) {
        uploadMaterials();
    }
    if (listsLights(technique())) {
        lightLists_.update(frame, size_, technique(), base_.lights, states_);
    }

    sortDraws(frame, order_);
}

void SceneState::updateEnvironment() {
    const Environment& environment = frame_->environment;
    const bool wasShown = std::exchange(showsEnvironment_, environment.isShown());
    const std::optional<Tonemap> lastTonemap = std::exchange(base_.tonemap, tonemapOf(*frame_));
    revision_ += wasShown != showsEnvironment_ || lastTonemap != base_.tonemap ? 1 : 0;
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
        ++revision_;
    }
    packLights(*frame_, base_.lights, packedLights_);
    // The block is never empty, even in a scene with no lights.
    packedLights_.resize(std::max<std::size_t>(packedLights_.size(), 1));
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
    powerTableRows(*frame_, wantedRows_);
    if (wantedRows_ != tableRows_) {
        tableRows_ = wantedRows_;
        powerTable_ = uploadPowerTable(tableRows_, technique().tableEntries);
    }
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
    state.levelIndex = &modelFor(*frame_, draw, technique()) == technique().model.get() ? 0 : 1;

    for (std::size_t map = 0; map < kMaterialMaps.size(); ++map) {
        const std::shared_ptr<const Image>& image = (draw.material.*kMaterialMaps[map].member).image;
        if (state.images[map] != image) {
            bindTexture(static_cast<Unit>(map), GL_TEXTURE_2D, 0);
            state.textures[map] = image ? resources_.texture(image, kMaterialMaps[map].encoding) : nullptr;
            state.images[map] = image;
        }
    }
    state.runStarts.clear();
    state.runLengths.clear();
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
    level.vertexArray = vertexArrayOf(*level.mesh);
    level.surface = surface;
    ++revision_;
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
    glBindVertexArray(state.splitVertexArray.name());
    state.splitMesh.attach();
}

void SceneState::supply(const PlanRunner& runner, const PlannedPass& pass) {
    const glm::mat4 clipFromWorld = pass.clipTransform * viewProjection(*frame_, size_);
    if (pass.geometry == PlannedPass::Geometry::Screen) {
        Program& program = runner.program(*pass.programs.front());
        const ShaderSpec& spec = *runner.plan().programs[*pass.programs.front()].spec;
        if (spec.pass == Pass::Background) {
            program.set(DrawUniforms(*frame_, clipFromWorld, Draw(), technique()));
        } else {
            use(program, 0, *spec.surface.model, clipFromWorld);
        }
    } else if (pass.geometry == PlannedPass::Geometry::Meshes) {
        const bool runsShader = pass.samples != PlannedPass::Samples::None;
        const std::vector<PassUniform> uniforms =
            runsShader ? shaderUniforms(runner.plan(), *frame_, technique(), frame_->seconds)
                       : std::vector<PassUniform>();
        for (const std::size_t index : order_) {
            const std::size_t surface = runner.plan().drawSurfaces[index][states_[index].levelIndex];
            if (const std::optional<std::size_t> program = pass.programs[surface]) {
                const SurfaceFeatures& features = states_[index].level().surface;
                use(runner.program(*program), index, *features.model, clipFromWorld);
                if (runsShader) {
                    runner.program(*program).set(meshUniforms(*frame_, frame_->draws[index], size_));
                    runner.program(*program).set(uniforms);
                } else if (pass.writesColor || features.cutout || features.hasSolidTexels) {
                    bindMaps(index, features);
                }
                const bool blends = pass.blend == PlannedPass::Blend::Premultiplied ||
                                    pass.blend == PlannedPass::Blend::Filtered;
                if (blends && !frame_->draws[index].cullsBackFaces) {
                    glCullFace(GL_FRONT);
                    drawMesh(index, true);
                    glCullFace(GL_BACK);
                }
                drawMesh(index, blends || frame_->draws[index].cullsBackFaces);
            }
        }
    } else if (const std::uint64_t stamp = bakeStamp(*frame_); bakedStamp_ != stamp) {
        bake(runner, pass);
        bakedStamp_ = stamp;
    }
}

void SceneState::bake(const PlanRunner& runner, const PlannedPass& pass) {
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
                attachVisibility(level,
                                 occluders->visibility(draw, level.mesh->source(*draw.mesh), frame_->lights),
                                 base_.lights);
            }
            if (const std::optional<std::size_t> program =
                    pass.programs[runner.plan().drawSurfaces[index][detail]]) {
                use(runner.program(*program), index, *level.surface.model, glm::mat4(1));
                bindMaps(index, level.surface);
                captureBakedLight(level);
            }
        }
    }
}

void SceneState::use(Program& program, std::size_t index, const Model& model,
                     const glm::mat4& clipFromWorld) {
    const Draw& draw = frame_->draws[index];
    program.use();
    program.set(DrawUniforms(*frame_, clipFromWorld, draw, technique()));
    program.setArguments(technique(), model);
    for (const auto& [name, values] : frame_->shader.uniforms) {
        if (model.code() != nullptr && !technique().arguments.contains(prefixedName(name))) {
            program.set(prefixedName(name), values);
        }
    }
    if (!tableRows_.empty()) {
        program.set("powerTableRow", powerTableRowOf(draw.material.shininess, tableRows_));
    }
    if (listsLights(technique())) {
        program.set("firstLightList", static_cast<float>(states_[index].firstLightList));
    }
    if (technique().rate == Rate::Adaptive) {
        program.set("drawId", states_[index].level().surface.adaptive ? static_cast<float>(index + 1) : 0);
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
        if (state.splitter || !listsLights(technique())) {
            vertices += (state.splitter ? state.splitMesh : *level.mesh).vertexCount();
            continue;
        }
        vertices += state.visibleVertices;
    }
    return vertices;
}

}  // namespace shadelab::gl
