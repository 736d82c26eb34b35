#include "gl/plan_runner.hpp"

#include "core/warning.hpp"
#include "gl/textures.hpp"

namespace shadelab::gl {
namespace {

void applyState(const PlannedPass& pass) {
    (pass.depthTest == PlannedPass::DepthTest::Off ? glDisable : glEnable)(GL_DEPTH_TEST);
    glDepthFunc(pass.depthTest == PlannedPass::DepthTest::LessOrEqual ? GL_LEQUAL : GL_LESS);
    glDepthMask(pass.writesDepth ? GL_TRUE : GL_FALSE);
    const GLboolean color = pass.writesColor ? GL_TRUE : GL_FALSE;
    glColorMask(color, color, color, color);
    (pass.blend == PlannedPass::Blend::Off ? glDisable : glEnable)(GL_BLEND);
    if (pass.blend == PlannedPass::Blend::Off) {
        // Even with blending off, a factor that names the second source makes Mesa drop a pass's second
        // output.
        glBlendFunc(GL_ONE, GL_ZERO);
    } else if (pass.blend == PlannedPass::Blend::AddsAlpha) {
        glBlendEquation(GL_FUNC_ADD);
        glBlendFuncSeparate(GL_ONE, GL_ZERO, GL_ONE, GL_ONE);
    } else {
        glBlendEquation(GL_FUNC_ADD);
        glBlendFunc(GL_ONE,
                    pass.blend == PlannedPass::Blend::Filtered ? GL_SRC1_COLOR : GL_ONE_MINUS_SRC_ALPHA);
    }
}

std::tuple<const Image*, bool, Encoding> uploadKey(const Channel& channel) {
    return {channel.image.get(), channel.flips, channel.encoding};
}

GLuint unitOfInput(std::size_t index) {
    return static_cast<GLuint>(Unit::PassInputs) + static_cast<GLuint>(index);
}

}  // namespace

PlanRunner::PlanRunner(Resources& resources, FramePlan plan) : plan_(std::move(plan)) {
    for (const auto& [name, sources, spec] : plan_.programs) {
        if (spec) {
            resources.checkLimits(*spec);
        }
        programs_.push_back(resources.program(sources, spec && spec->pass == Pass::Bake));
    }
    for (const PlannedProgram& program : plan_.programs) {
        // The driver took the code, so the fault is the parser's.
        if (const auto& source = program.sources.fragment.userSource; source && !source->fault.empty()) {
            warn("profile, probe and tune's edits are not available, since the lab cannot parse " +
                 source->fault);
        }
    }
    glActiveTexture(GL_TEXTURE0 + unitOfInput(0));
    for (const PlannedTarget& target : plan_.targets) {
        const bool isPicture = target.format == PlannedTarget::Format::Picture;
        targets_.push_back(isPicture ? nullptr : std::make_unique<TextureTarget>(target));
        previous_.push_back(target.keepsPrevious ? std::make_unique<TextureTarget>(target) : nullptr);
    }
    for (const PlannedPass& pass : plan_.passes) {
        for (const PassInput& input : pass.inputs) {
            if (input.channel) {
                samplers_[&input] = samplerFor(*input.channel);
            }
            if (input.channel && input.channel->image && !images_.contains(uploadKey(*input.channel))) {
                images_[uploadKey(*input.channel)] =
                    uploadChannel(*input.channel, resources.limits().textureSide);
            }
        }
    }
}

void PlanRunner::swapTargets() {
    for (std::size_t index = 0; index < targets_.size(); ++index) {
        if (previous_[index]) {
            std::swap(targets_[index], previous_[index]);
        }
    }
}

void PlanRunner::resetTargets() {
    applyState({});
    for (const PlannedPass& pass : plan_.passes) {
        for (const auto* targets : {&targets_, &previous_}) {
            if (previous_[pass.target]) {
                (*targets)[pass.target]->bind();
                (*targets)[pass.target]->clear();
            }
            if (previous_[pass.target] && pass.makesMipmaps) {
                (*targets)[pass.target]->makeMipmaps();
            }
        }
    }
}

void PlanRunner::bindInputs(const PlannedPass& pass) const {
    for (std::size_t index = 0; index < pass.inputs.size(); ++index) {
        const PassInput& input = pass.inputs[index];
        glActiveTexture(GL_TEXTURE0 + unitOfInput(index));
        if (input.channel && input.channel->image) {
            glBindTexture(textureKindOf(*input.channel), images_.at(uploadKey(*input.channel)).name());
        } else {
            const TextureTarget& source = *(input.readsPrevious ? previous_ : targets_)[input.target];
            glBindTexture(source.kind(), source.layers()[input.layer].name());
        }
        if (input.channel) {
            glBindSampler(unitOfInput(index), samplers_.at(&input).name());
        }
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
        shaders.set(pass.uniforms);
    }
}

void PlanRunner::run(const PlannedPass& pass, const ImageTarget& picture, const glm::vec4& background,
                     const std::function<void()>& supply) const {
    const TextureTarget* textures = targets_[pass.target].get();
    textures != nullptr ? textures->bind() : picture.bind();
    if (pass.clears) {
        applyState({});
        textures != nullptr ? textures->clear(plan_.base.technique.model->records ? 2 : 1)
                            : ImageTarget::clear(background);
    }
    applyState(pass);
    bindInputs(pass);
    supply();
    if (pass.geometry == PlannedPass::Geometry::Screen) {
        glDisable(GL_CULL_FACE);
        glBindVertexArray(noVertices_.name());
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    for (std::size_t index = 0; index < pass.inputs.size(); ++index) {
        if (pass.inputs[index].channel) {
            glBindSampler(unitOfInput(index), 0);
        }
    }
    // A probe of the cost draws under a scissor, and nothing reads its mipmaps.
    if (textures != nullptr && pass.makesMipmaps && glIsEnabled(GL_SCISSOR_TEST) == GL_FALSE) {
        textures->makeMipmaps();
    }
}

}  // namespace shadelab::gl
