#include "gl/scene_state.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <numeric>

#include "culling/bake_stamp.hpp"
#include "culling/occlusion.hpp"
#include "gl/baking.hpp"
#include "scene/tangents.hpp"
#include "shadergen/light_code.hpp"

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
    // Variants point at the models, so those stay.
    Technique retuned = technique;
    retuned.model = base_.technique.model;
    retuned.farModel = base_.technique.farModel;
    // Of all that can be retuned, only a user's arguments reach diffuse light.
    if (retuned.arguments != base_.technique.arguments) {
        bakedStamp_.reset();
    }
    base_.technique = std::move(retuned);
}

void SceneState::update(const Frame& frame) {
    frame_ = &frame;
    updateLights();
    updatePowerTable();
    bindTexture(Unit::NormalCube, GL_TEXTURE_CUBE_MAP, normalCube_.name());

    plans_.resize(frame.draws.size());
    for (std::size_t index = 0; index < plans_.size(); ++index) {
        updatePlan(index);
    }
    if (std::exchange(madeResources_, false)) {
        resources_.tidy();
        bakedStamp_.reset();
    }
    if (technique().bake != Bake::Off && showsLight(base_.view) && bakedStamp_ != bakeStamp(frame)) {
        bake();
        bakedStamp_ = bakeStamp(frame);
    }
    if (listsLights(technique())) {
        lightLists_.update(frame, size_, technique(), base_.lights, plans_);
    }

    order_.resize(plans_.size());
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    // By the farthest corner, so that floors and walls come after what stands in front of them.
    const auto rank = [&](std::size_t index) {
        const Bounds& bounds = frame.draws[index].bounds;
        const glm::vec3& eye = frame.camera.position;
        return std::pair(glm::length(glm::max(bounds.max - eye, eye - bounds.min)), index);
    };
    std::sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
}

void SceneState::updateLights() {
    arrangeLights(*frame_, technique(), arranged_);
    if (arranged_ != base_.lights) {
        base_.lights = arranged_;
        plans_.clear();
        variants_.clear();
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

float SceneState::powerTableRow(const Material& material) const {
    return powerTableRowOf(material.shininess, tableRows_);
}

void SceneState::updatePlan(std::size_t index) {
    const Draw& draw = frame_->draws[index];
    DrawPlan& plan = plans_[index];
    if (plan.mesh != draw.mesh) {
        plan = {};
    }
    // Both levels are made at once, so that an object's crossing far-from compiles nothing.
    updateLevel(plan.levels[0], draw, *technique().model);
    if (technique().farModel) {
        updateLevel(plan.levels[1], draw, *technique().farModel);
    }
    plan.mesh = draw.mesh;
    plan.levelIndex = &modelFor(*frame_, draw, technique()) == technique().model.get() ? 0 : 1;

    for (std::size_t map = 0; map < kMaterialMaps.size(); ++map) {
        const std::shared_ptr<const Image>& image = (draw.material.*kMaterialMaps[map].map).image;
        if (plan.images[map] != image) {
            bindTexture(static_cast<Unit>(map), GL_TEXTURE_2D, 0);
            plan.textures[map] = image ? resources_.texture(image, kMaterialMaps[map].encoding) : nullptr;
            plan.images[map] = image;
        }
    }
    plan.runStarts.clear();
    plan.runLengths.clear();
    if (technique().rate == Rate::Split) {
        updateSplitMesh(plan, draw);
    }
}

void SceneState::updateLevel(DrawLevel& level, const Draw& draw, const Model& model) {
    const SurfaceFeatures surface = surfaceFeatures(draw, technique(), model);
    if (level.variant != nullptr && level.variant->spec().surface == surface) {
        return;
    }
    auto variant = std::find_if(variants_.begin(), variants_.end(),
                                [&](const Variant& known) { return known.spec().surface == surface; });
    if (variant == variants_.end()) {
        ShaderSpec spec = base_;
        spec.surface = surface;
        variant = variants_.emplace(variants_.end(), resources_, std::move(spec));
    }
    variant->program(Pass::Shade);
    for (const auto& [pass, isDrawn] : {std::pair(Pass::Depth, drawsDepthFirst(technique(), base_.lights)),
                                        {Pass::Guide, technique().rate == Rate::Adaptive},
                                        {Pass::Interpolate, surface.adaptive && showsLight(base_.view)}}) {
        if (isDrawn) {
            variant->program(pass);
        }
    }

    MeshNeeds needs = variant->meshNeeds();
    needs.tangents = needs.tangents && draw.mesh->tangents.empty();
    needs.tangentsFromSecondUvs = needs.tangents && surface.bumped && draw.material.normalMap.usesSecondUvs &&
                                  !draw.mesh->secondUvs.empty();
    if (needs.clusters) {
        needs.stretch = stretchOf(draw.world);
    }
    level.mesh = resources_.mesh(draw.mesh, needs);
    level.vertexArray = vertexArrayOf(*level.mesh);
    level.variant = &*variant;
    madeResources_ = true;
}

void SceneState::updateSplitMesh(DrawPlan& plan, const Draw& draw) {
    const DrawLevel& level = plan.level();
    if (!plan.splitter) {
        const bool lacksTangents =
            draw.mesh->tangents.empty() &&
            std::any_of(plan.levels.begin(), plan.levels.end(), [](const DrawLevel& any) {
                return any.variant != nullptr && any.variant->meshNeeds().tangents;
            });
        plan.splitter = std::make_unique<HighlightSplitter>(
            lacksTangents ? std::make_shared<const Mesh>(withTangents(*draw.mesh)) : draw.mesh);
        plan.splitVertexArray = VertexArray::create();
    }
    const Mesh& split =
        plan.splitter->split(*frame_, size_, draw, technique(), *level.variant->spec().surface.model);
    plan.splitMesh.stream(split, level.variant->meshNeeds().sharing);
    glBindVertexArray(plan.splitVertexArray.name());
    plan.splitMesh.attach();
}

void SceneState::bake() {
    std::optional<Occluders> occluders;
    if (technique().bake == Bake::Occlusion) {
        occluders.emplace(*frame_);
    }
    for (std::size_t index = 0; index < plans_.size(); ++index) {
        const Draw& draw = frame_->draws[index];
        for (DrawLevel& level : plans_[index].levels) {
            if (level.variant == nullptr) {
                continue;
            }
            const SurfaceFeatures& surface = level.variant->spec().surface;
            glBindVertexArray(level.vertexArray.name());
            if (surface.shadowed && occluders) {
                attachVisibility(level,
                                 occluders->visibility(draw, level.mesh->source(*draw.mesh), frame_->lights),
                                 base_.lights);
            }
            if (surface.baked) {
                use(level.variant->program(Pass::Bake), index, *surface.model, glm::mat4(1));
                bindMaps(index, surface);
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
    if (!tableRows_.empty()) {
        program.set("powerTableRow", powerTableRow(draw.material));
    }
    if (listsLights(technique())) {
        program.set("firstLightList", static_cast<float>(plans_[index].firstLightList));
    }
    if (technique().rate == Rate::Adaptive) {
        program.set("drawId", surfaceOf(index).adaptive ? static_cast<float>(index + 1) : 0);
        const auto finest = static_cast<float>(finestSpacing(size_, technique().step));
        program.set("finestSpacing", finest);
        program.set("spacing", finest);
        program.set("nextSpacing", 1);
    }
}

void SceneState::bindMaps(std::size_t index, const SurfaceFeatures& surface) {
    for (std::size_t map = 0; map < kMaterialMaps.size(); ++map) {
        if (surface.*kMaterialMaps[map].used) {
            glActiveTexture(GL_TEXTURE0 + static_cast<GLenum>(map));
            bindMap(*plans_[index].textures[map], frame_->draws[index].material.*kMaterialMaps[map].map);
        }
    }
}

void SceneState::drawOne(std::size_t index, Pass pass, const glm::mat4& clipFromWorld) {
    const Draw& draw = frame_->draws[index];
    DrawPlan& plan = plans_[index];
    const DrawLevel& level = plan.level();
    const SurfaceFeatures& surface = surfaceOf(index);
    use(level.variant->program(pass), index, *surface.model, clipFromWorld);
    if (pass != Pass::Depth || surface.cutout) {
        bindMaps(index, surface);
    }
    (draw.cullsBackFaces ? glEnable : glDisable)(GL_CULL_FACE);
    glFrontFace(draw.mirrored ? GL_CW : GL_CCW);

    if (plan.splitter) {
        glBindVertexArray(plan.splitVertexArray.name());
        glVertexAttribI4ui(static_cast<GLuint>(Attribute::Cluster), 0, 0, 0, 0);
        glDrawElements(GL_TRIANGLES, plan.splitMesh.indexCount(), GL_UNSIGNED_INT, nullptr);
        return;
    }
    glBindVertexArray(level.vertexArray.name());
    if (!listsLights(technique())) {
        glDrawElements(GL_TRIANGLES, level.mesh->indexCount(), GL_UNSIGNED_INT, nullptr);
    } else if (!plan.runStarts.empty()) {
        glMultiDrawElements(GL_TRIANGLES, plan.runLengths.data(), GL_UNSIGNED_INT, plan.runStarts.data(),
                            static_cast<GLsizei>(plan.runStarts.size()));
    }
}

std::uint64_t SceneState::litVertices() {
    std::uint64_t vertices = 0;
    for (DrawPlan& plan : plans_) {
        const DrawLevel& level = plan.level();
        if (!lightsVertices(technique()) || liveLights(level.variant->spec()).lights == 0) {
            continue;
        }
        if (plan.splitter || !listsLights(technique())) {
            vertices += (plan.splitter ? plan.splitMesh : *level.mesh).vertexCount();
            continue;
        }
        vertices += plan.visibleVertices;
    }
    return vertices;
}

}  // namespace shadelab::gl
