#include "export/requirements.hpp"

#include <fmt/core.h>

#include <set>

#include "shadergen/shader_inputs.hpp"

namespace shadelab {
namespace {

// From the tables of implementation-dependent values in each specification.
struct Minimums {
    const char* name;
    int drawBuffers;
    int textureSide;
    int varyings = 15;
    int uniformBlockBytes = 16384;
};

Minimums minimumsOf(Dialect dialect) {
    return dialect == Dialect::Glsl300Es ? Minimums{"OpenGL ES 3.0", 4, 2048}
           : dialect == Dialect::Glsl410 ? Minimums{"OpenGL 4.1", 8, 16384}
                                         : Minimums{"OpenGL 3.3", 8, 1024};
}

}  // namespace

std::vector<std::string> neededExtensions(const FramePlan& plan) {
    std::set<std::string> names;
    if (plan.base.dialect == Dialect::Glsl300Es) {
        for (const PlannedTarget& target : plan.targets) {
            const bool isFull = target.format == TargetFormat::Rgba32f || target.format == TargetFormat::R32f;
            names.insert(isFull || target.format == TargetFormat::Rgba16f ? "GL_EXT_color_buffer_float" : "");
            names.insert(isFull && target.filtersLinearly ? "GL_OES_texture_float_linear" : "");
        }
        names.insert(plan.base.technique.normalize == Normalize::Cube16 ? "GL_EXT_texture_norm16" : "");
    }
    for (const PlannedProgram& program : plan.programs) {
        for (const ShaderStage* stage : {&program.sources.vertex, &program.sources.fragment}) {
            for (const std::string& word :
                 glsl::wordsIn(stage->userSource ? stage->userSource->extensions : "")) {
                names.insert(word.starts_with("GL_") ? word : "");
            }
        }
    }
    names.erase("");
    return {names.begin(), names.end()};
}

std::vector<std::string> exceededMinimums(const FramePlan& plan) {
    const Technique& technique = plan.base.technique;
    int varyings = 0;
    for (const PlannedProgram& program : plan.programs) {
        varyings = std::max(varyings, program.spec ? varyingSlots(*program.spec) : 0);
    }
    int layers = 0;
    int side = std::max(technique.power == "table" ? technique.tableEntries : 0, technique.cubeFace);
    for (std::size_t index = 1; index < plan.targets.size(); ++index) {
        layers = std::max(layers, plan.targets[index].layers);
        side = std::max({side, plan.sizes[index].width, plan.sizes[index].height});
    }
    const Minimums minimums = minimumsOf(plan.base.dialect);
    std::vector<std::string> sentences;
    const auto check = [&](int needed, int promised, const char* what) {
        if (needed > promised) {
            sentences.push_back(fmt::format("these shaders need {} {}, and {} promises only {}", needed, what,
                                            minimums.name, promised));
        }
    };
    check(varyings, minimums.varyings, "varyings");
    check(layers, minimums.drawBuffers, "draw buffers");
    check(side, minimums.textureSide, "texels along a texture's side");
    check(static_cast<int>(plan.base.lights.slots.size() * sizeof(ShaderLight)), minimums.uniformBlockBytes,
          "bytes in a uniform block");
    return sentences;
}

}  // namespace shadelab
