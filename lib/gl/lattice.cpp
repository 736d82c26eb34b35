#include "gl/lattice.hpp"

#include <algorithm>

namespace shadelab::gl {
namespace {

constexpr int kLatticeLayers = 4;
constexpr std::size_t kTexelsPerMaterial = 4;

int guideLayers(const Model& model) {
    return modelReads(model, "T") || modelReads(model, "B") ? 5 : modelReads(model, "uv") ? 4 : 3;
}

void bindLayers(Unit first, const FloatTarget& target) {
    int offset = 0;
    for (const Texture& layer : target.layers()) {
        bindTexture(first, GL_TEXTURE_RECTANGLE, layer.name(), offset++);
    }
}

}  // namespace

Lattice::Lattice(Resources& resources, const Model& model, Size size, int step)
    : resources_(resources),
      model_(model),
      size_(size),
      step_(step),
      finest_(finestSpacing(size, step)),
      guide_(sizeAt(finest_), guideLayers(model), true) {}

// The coarsest lattice ends on or past the last pixel, and each finer one covers the same ground.
Size Lattice::sizeAt(int spacing) const {
    const auto points = [&](int pixels) { return (pixels + step_ - 2) / step_ * (step_ / spacing) + 1; };
    return {points(size_.width), points(size_.height)};
}

// Puts the centre of the picture's pixel finest_ * i on the centre of the guide's texel i.
glm::mat4 Lattice::guideFromClip() const {
    glm::mat4 matrix(1);
    const auto spacing = static_cast<float>(finest_);
    const glm::vec2 pixels(size_.width, size_.height);
    const glm::vec2 texels(guide_.size().width, guide_.size().height);
    for (int axis = 0; axis < 2; ++axis) {
        matrix[axis][axis] = pixels[axis] / (spacing * texels[axis]);
        matrix[3][axis] = (pixels[axis] + spacing - 1) / (spacing * texels[axis]) - 1;
    }
    return matrix;
}

void Lattice::prepare(SceneState& scene, bool tinted, bool countsSamples) {
    if (program_ && lights_ == scene.baseSpec().lights && tinted_ == tinted &&
        countsSamples_ == countsSamples) {
        return;
    }
    ShaderSpec spec = latticeSpec(scene.baseSpec(), model_, tinted);
    spec.countsSamples = countsSamples;
    program_ = resources_.program(spec);
    lights_ = spec.lights;
    tinted_ = tinted;
    countsSamples_ = countsSamples;

    const int layers = tinted || countsSamples ? kLatticeLayers : kLatticeLayers - 1;
    levels_.clear();
    levels_.emplace_back(Size{1, 1}, layers, false, GL_LINEAR);
    for (int spacing = step_; spacing >= finest_; spacing /= 2) {
        levels_.emplace_back(sizeAt(spacing), layers, false, GL_LINEAR);
    }
}

void Lattice::uploadMaterials(const Frame& frame, const SceneState& scene) {
    const std::size_t length = frame.draws.size() * kTexelsPerMaterial;
    materials_.resize(ListTexture::padded(length));
    auto texel = materials_.begin();
    for (const Draw& draw : frame.draws) {
        const Material& material = draw.material;
        *texel++ = {material.diffuse, material.shininess};
        *texel++ = {material.specular, material.roughness};
        *texel++ = {material.ambient, material.metallic};
        *texel++ = glm::vec4(scene.powerTableRow(material));
    }
    bindTexture(Unit::Materials, GL_TEXTURE_2D, 0);
    materialTexture_.upload(materials_.data(), length, GL_RGBA32F, GL_RGBA, GL_FLOAT);
}

void Lattice::build(const Frame& frame, SceneState& scene, const glm::mat4& clipFromWorld,
                    bool countsSamples) {
    bool tinted = false;
    for (std::size_t index = 0; index < frame.draws.size(); ++index) {
        tinted = tinted || interpolatesTint(scene.surfaceOf(index));
    }
    prepare(scene, tinted, countsSamples);
    if (frame.draws.empty()) {
        return;
    }
    uploadMaterials(frame, scene);

    guide_.bind();
    guide_.clear();
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LESS);
    scene.drawAll(Pass::Guide, guideFromClip() * clipFromWorld,
                  [&](const SurfaceFeatures& surface) { return serves(surface); });

    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    glBindVertexArray(noVertices_.name());
    scene.use(*program_, 0, model_, clipFromWorld);
    bindLayers(Unit::Guide, guide_);
    for (std::size_t level = 1; level < levels_.size(); ++level) {
        levels_[level].bind();
        bindLayers(Unit::Lattice, levels_[level - 1]);
        const auto spacing = static_cast<float>(step_ >> (level - 1));
        program_->set("spacing", 2 * spacing);
        program_->set("nextSpacing", spacing);
        program_->set("isCoarsest", level == 1 ? 1.0F : 0.0F);
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    glEnable(GL_DEPTH_TEST);
}

void Lattice::bind() const {
    bindLayers(Unit::Lattice, levels_.back());
}

std::uint64_t Lattice::litPoints() const {
    const std::vector<glm::vec4> reasons = levels_.back().read(kLatticeLayers - 1);
    return static_cast<std::uint64_t>(
        std::count_if(reasons.begin(), reasons.end(), [](const glm::vec4& texel) { return texel.a > 0.5F; }));
}

}  // namespace shadelab::gl
