#pragma once

#include <span>
#include <string>
#include <vector>

#include "gl/handle.hpp"
#include "shadergen/frame_plan.hpp"
#include "shadergen/shader_inputs.hpp"

namespace shadelab::gl {

/// Each sampler of the library has its own texture unit. The material's maps come first.
enum class Unit : GLuint {
    PowerTable = kMaterialMaps.size(),
    NormalCube,
    LightLists,
    Materials,
    Environment,
    PassInputs,  ///< The first of those that a pass takes for its inputs.
};

constexpr GLuint kLightsBinding = 0;

void bindTexture(Unit unit, GLenum target, GLuint texture, int offset = 0);

struct UniformForm;

/// Linked shaders. The setters act on the program in use, and pass over uniforms that it does not have.
class Program {
public:
    /// Throws InputError when a user's code is at fault, and DeviceError otherwise.
    explicit Program(const ShaderSources& sources, bool capturesBake = false);

    void use() const { glUseProgram(object_.name()); }
    void set(std::string_view name, std::span<const float> components);
    void set(std::string_view name, float value) { set(name, std::span(&value, 1)); }
    void set(std::span<const PassUniform> uniforms);
    void set(const DrawUniforms& uniforms);
    void setArguments(const Technique& technique, const Model& model);

private:
    struct Uniform {
        std::string name;
        GLint location = -1;
        GLint count = 1;
        const UniformForm* form = nullptr;
    };

    void findUniforms();
    [[nodiscard]] const Uniform* find(std::string_view name) const;
    static void upload(const Uniform* uniform, std::span<const float> components);

    ProgramObject object_;
    std::vector<Uniform> uniforms_;
    std::vector<const Uniform*> drawUniforms_;  ///< In the order of DrawUniforms::forEach.
};

}  // namespace shadelab::gl
