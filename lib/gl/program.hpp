#pragma once

#include <span>
#include <string>
#include <vector>

#include "gl/handle.hpp"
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
class Program final : public UniformSink {
public:
    /// Throws InputError when a user's code is at fault, and DeviceError otherwise.
    explicit Program(const ShaderSources& sources, bool capturesBake = false);

    void use() const { glUseProgram(object_.name()); }
    void set(std::string_view name, std::span<const float> components) override;
    void set(std::string_view name, float value) { set(name, std::span(&value, 1)); }
    void setSlot(std::size_t slot, const char* name, std::span<const float> components) override;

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
    std::vector<const Uniform*> slots_;
};

}  // namespace shadelab::gl
