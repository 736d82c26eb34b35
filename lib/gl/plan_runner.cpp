#include "gl/plan_runner.hpp"

namespace shadelab::gl {
namespace {

void applyState(const PlannedPass& pass) {
    (pass.depthTest == PlannedPass::DepthTest::Off ? glDisable : glEnable)(GL_DEPTH_TEST);
    glDepthFunc(pass.depthTest == PlannedPass::DepthTest::LessOrEqual ? GL_LEQUAL : GL_LESS);
    glDepthMask(pass.writesDepth ? GL_TRUE : GL_FALSE);
    const GLboolean color = pass.writesColor ? GL_TRUE : GL_FALSE;
    glColorMask(color, color, color, color);
    (pass.addsAlpha ? glEnable : glDisable)(GL_BLEND);
    if (pass.addsAlpha) {
        glBlendEquation(GL_FUNC_ADD);
        glBlendFuncSeparate(GL_ONE, GL_ZERO, GL_ONE, GL_ONE);
    }
}

}  // namespace

PlanRunner::PlanRunner(Resources& resources, FramePlan plan) : plan_(std::move(plan)) {
    for (const PlannedProgram& program : plan_.programs) {
        resources.checkLimits(program.spec);
        programs_.push_back(resources.program(program.sources, program.spec.pass == Pass::Bake));
    }
    for (const PlannedTarget& target : plan_.targets) {
        targets_.push_back(
            target.format == PlannedTarget::Format::Picture
                ? nullptr
                : std::make_unique<FloatTarget>(target.size, target.layers, target.hasDepth,
                                                target.filtersLinearly ? GL_LINEAR : GL_NEAREST));
    }
}

void PlanRunner::bindInputs(const PlannedPass& pass) const {
    for (std::size_t index = 0; index < pass.inputs.size(); ++index) {
        const PassInput& input = pass.inputs[index];
        bindTexture(Unit::PassInputs, GL_TEXTURE_RECTANGLE, target(input.target).layers()[input.layer].name(),
                    static_cast<int>(index));
    }
    for (const std::optional<std::size_t>& used : pass.programs) {
        if (!used || (pass.inputs.empty() && pass.uniforms.empty() &&
                      pass.geometry != PlannedPass::Geometry::Screen)) {
            continue;
        }
        Program& shaders = program(*used);
        shaders.use();
        auto unit = static_cast<float>(Unit::PassInputs);
        for (const PassInput& input : pass.inputs) {
            shaders.set(input.sampler, unit++);
        }
        for (const PassUniform& uniform : pass.uniforms) {
            shaders.set(uniform.name, uniform.values);
        }
    }
}

void PlanRunner::run(const ImageTarget& picture, const glm::vec3& background,
                     const std::function<void(const PlannedPass&)>& supply) const {
    for (const PlannedPass& pass : plan_.passes) {
        const FloatTarget* floats = targets_[pass.target].get();
        floats != nullptr ? floats->bind() : picture.bind();
        if (pass.clears) {
            applyState({});
            floats != nullptr ? floats->clear() : ImageTarget::clear(background);
        }
        applyState(pass);
        bindInputs(pass);
        supply(pass);
        if (pass.geometry == PlannedPass::Geometry::Screen) {
            glDisable(GL_CULL_FACE);
            glBindVertexArray(noVertices_.name());
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }
    }
}

}  // namespace shadelab::gl
