#include "gl/probe.hpp"

#include "gl/state_guard.hpp"
#include "gl/target.hpp"
#include "gl/textures.hpp"
#include "shadergen/shader_code.hpp"

namespace shadelab::gl {

std::vector<glm::vec3> probeReflectance(Resources& resources, const Technique& technique,
                                        const Material& material, std::span<const Directions> directions) {
    const StateGuard guard;
    const Frame frame{.draws = {{std::make_shared<const Mesh>(), material}}};
    ShaderSpec spec{Pass::Probe, technique};
    spec.surface.model = technique.model.get();
    const std::shared_ptr<Program> program = resources.program(assembleShaders(spec));

    bindTexture(Unit::NormalCube, GL_TEXTURE_CUBE_MAP, 0);
    const Texture normalCube = uploadNormalCube(technique);
    bindTexture(Unit::PowerTable, GL_TEXTURE_2D, 0);
    const Texture powerTable = uploadPowerTable(std::span(&material.shininess, 1), technique.tableEntries);

    constexpr int kWidth = 1024;
    const Size size{kWidth, static_cast<int>(directions.size() / kWidth) + 1};
    FramePlan plan;
    plan.sizes = {size};
    plan.passes.emplace_back();
    const Target target({}, size);
    target.bind();
    program->use();
    FrameUniforms(plan, frame, technique, 0, std::span(&material.shininess, 1))
        .bind(plan.passes.front(), 0, spec.surface, *program);
    program->set("viewportSize", std::array<float, 2>{kWidth, static_cast<float>(size.height)});

    std::vector<Texture> images;
    for (const BoundSampler& sampler : samplersOf(technique, *technique.model)) {
        const int unit = static_cast<int>(images.size());
        bindTexture(Unit::PassInputs, textureKindOf(sampler.channel), 0, unit);
        images.push_back(uploadChannel(sampler.channel, resources.limits().textureSide));
        program->set(sampler.variable.name, static_cast<float>(static_cast<int>(Unit::PassInputs) + unit));
    }

    const VertexArray array = VertexArray::create();
    glBindVertexArray(array.name());
    Buffer buffer;
    fillBuffer(buffer, std::as_bytes(directions));
    for (GLuint member = 0; member < 3; ++member) {
        attachAttribute(static_cast<Attribute>(member), 3, sizeof(Directions), member * sizeof(glm::vec3));
    }
    glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(directions.size()));

    std::vector<glm::vec4> texels = target.read(0);
    flipRows(texels, kWidth);
    return {texels.begin(), texels.begin() + static_cast<std::ptrdiff_t>(directions.size())};
}

}  // namespace shadelab::gl
