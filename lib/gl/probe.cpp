#include "gl/probe.hpp"

#include <algorithm>

#include "gl/state_guard.hpp"
#include "gl/target.hpp"
#include "gl/textures.hpp"
#include "shadergen/shader_code.hpp"

namespace shadelab::gl {

std::vector<glm::vec3> probeReflectance(Resources& resources, const Technique& technique,
                                        const Material& material, std::span<const Directions> directions) {
    const StateGuard guard;
    const Draw draw{std::make_shared<const Mesh>(), material};
    ShaderSpec spec{Pass::Probe, technique};
    spec.surface.model = technique.model.get();
    const std::shared_ptr<Program> program = resources.program(assembleShaders(spec));

    bindTexture(Unit::NormalCube, GL_TEXTURE_CUBE_MAP, 0);
    const Texture normalCube = uploadNormalCube(technique);
    bindTexture(Unit::PowerTable, GL_TEXTURE_2D, 0);
    const Texture powerTable = uploadPowerTable(std::span(&material.shininess, 1), technique.tableEntries);

    constexpr int kWidth = 1024;
    const TextureTarget target(
        PlannedTarget{.size = {kWidth, static_cast<int>(directions.size() / kWidth) + 1}});
    target.bind();
    program->use();
    program->set(DrawUniforms(Frame(), glm::mat4(1), draw, technique));
    program->setArguments(technique, *technique.model);
    program->set("powerTableRow", 0.5F);
    program->set("viewportSize", std::array<float, 2>{kWidth, static_cast<float>(target.size().height)});

    std::vector<Texture> images;
    for (const BoundSampler& sampler : samplersOf(technique, *technique.model)) {
        const int unit = static_cast<int>(images.size());
        bindTexture(Unit::PassInputs, textureKindOf(sampler.channel), 0, unit);
        images.push_back(uploadChannel(sampler.channel, resources.limits().textureSide));
        program->set(sampler.variable.name, static_cast<float>(static_cast<int>(Unit::PassInputs) + unit));
    }

    const VertexArray array = VertexArray::create();
    const Buffer buffer = Buffer::create();
    glBindVertexArray(array.name());
    glBindBuffer(GL_ARRAY_BUFFER, buffer.name());
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(directions.size_bytes()), directions.data(),
                 GL_STREAM_DRAW);
    for (GLuint member = 0; member < 3; ++member) {
        glEnableVertexAttribArray(member);
        glVertexAttribPointer(member, 3, GL_FLOAT, GL_FALSE, sizeof(Directions),
                              bufferOffset(member * sizeof(glm::vec3)));
    }
    glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(directions.size()));

    const std::vector<glm::vec4> texels = target.read(0);
    return {texels.begin(), texels.begin() + static_cast<std::ptrdiff_t>(directions.size())};
}

}  // namespace shadelab::gl
