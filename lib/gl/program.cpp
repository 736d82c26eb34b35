#include "gl/program.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "core/error.hpp"
#include "gl/compile_limits.hpp"

namespace shadelab::gl {

/// How one type of uniform is sent. Samplers are sent as one integer.
struct UniformForm {
    std::size_t components = 1;
    PFNGLUNIFORM1FVPROC* floats = nullptr;
    PFNGLUNIFORMMATRIX2FVPROC* matrices = nullptr;
    PFNGLUNIFORM1IVPROC* integers = nullptr;
    PFNGLUNIFORM1UIVPROC* naturals = nullptr;
};

namespace {

std::string infoLog(GLuint object, PFNGLGETSHADERINFOLOGPROC read) {
    std::string log(std::size_t{1} << 16, '\0');
    GLsizei length = 0;
    read(object, static_cast<GLsizei>(log.size()), &length, log.data());
    log.resize(length);
    return log;
}

[[noreturn]] void shaderRefused(const std::string& log, const ShaderStage& stage) {
    if (stage.userSource) {
        throw InputError(explainCompileLog(log, stage));
    }
    throw DeviceError("the OpenGL driver refused one of shadelab's shaders: " +
                      explainCompileLog(log, stage));
}

ShaderObject compile(GLenum type, const ShaderStage& stage) {
    if (stage.userSource) {
        refuseDeepExpressions(*stage.userSource);
    }
    ShaderObject shader(glCreateShader(type));
    const char* text = stage.text.c_str();
    glShaderSource(shader.name(), 1, &text, nullptr);
    glCompileShader(shader.name());
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader.name(), GL_COMPILE_STATUS, &compiled);
    if (compiled == GL_FALSE) {
        shaderRefused(infoLog(shader.name(), glGetShaderInfoLog), stage);
    }
    return shader;
}

const UniformForm& formOf(GLenum type) {
    static const std::map<GLenum, UniformForm> forms = {
        {GL_FLOAT, {1, &glUniform1fv}},
        {GL_FLOAT_VEC2, {2, &glUniform2fv}},
        {GL_FLOAT_VEC3, {3, &glUniform3fv}},
        {GL_FLOAT_VEC4, {4, &glUniform4fv}},
        {GL_BOOL_VEC2, {2, &glUniform2fv}},
        {GL_BOOL_VEC3, {3, &glUniform3fv}},
        {GL_BOOL_VEC4, {4, &glUniform4fv}},
        {GL_FLOAT_MAT2, {.components = 4, .matrices = &glUniformMatrix2fv}},
        {GL_FLOAT_MAT3, {.components = 9, .matrices = &glUniformMatrix3fv}},
        {GL_FLOAT_MAT4, {.components = 16, .matrices = &glUniformMatrix4fv}},
        {GL_FLOAT_MAT2x3, {.components = 6, .matrices = &glUniformMatrix2x3fv}},
        {GL_FLOAT_MAT2x4, {.components = 8, .matrices = &glUniformMatrix2x4fv}},
        {GL_FLOAT_MAT3x2, {.components = 6, .matrices = &glUniformMatrix3x2fv}},
        {GL_FLOAT_MAT3x4, {.components = 12, .matrices = &glUniformMatrix3x4fv}},
        {GL_FLOAT_MAT4x2, {.components = 8, .matrices = &glUniformMatrix4x2fv}},
        {GL_FLOAT_MAT4x3, {.components = 12, .matrices = &glUniformMatrix4x3fv}},
        {GL_INT, {.components = 1, .integers = &glUniform1iv}},
        {GL_INT_VEC2, {.components = 2, .integers = &glUniform2iv}},
        {GL_INT_VEC3, {.components = 3, .integers = &glUniform3iv}},
        {GL_INT_VEC4, {.components = 4, .integers = &glUniform4iv}},
        {GL_UNSIGNED_INT, {.components = 1, .naturals = &glUniform1uiv}},
        {GL_UNSIGNED_INT_VEC2, {.components = 2, .naturals = &glUniform2uiv}},
        {GL_UNSIGNED_INT_VEC3, {.components = 3, .naturals = &glUniform3uiv}},
        {GL_UNSIGNED_INT_VEC4, {.components = 4, .naturals = &glUniform4uiv}},
    };
    return forms.at(forms.contains(type) ? type : GL_INT);
}

}  // namespace

void bindTexture(Unit unit, GLenum target, GLuint texture, int offset) {
    glActiveTexture(GL_TEXTURE0 + static_cast<GLuint>(unit) + offset);
    glBindTexture(target, texture);
}

Program::Program(const ShaderSources& sources, bool capturesBake) : object_(ProgramObject::create()) {
    std::optional<SlowCompileNotice> notice;
    if (sources.fragment.userSource) {
        notice.emplace(*sources.fragment.userSource);
    }
    const ShaderObject vertex = compile(GL_VERTEX_SHADER, sources.vertex);
    const ShaderObject fragment = compile(GL_FRAGMENT_SHADER, sources.fragment);
    const GLuint name = object_.name();
    glAttachShader(name, vertex.name());
    glAttachShader(name, fragment.name());
    if (capturesBake) {
        const std::array<const char*, 2> outputs = {"bakedFront", "bakedBack"};
        glTransformFeedbackVaryings(name, 2, outputs.data(), GL_INTERLEAVED_ATTRIBS);
    }
    glLinkProgram(name);
    GLint linked = GL_FALSE;
    glGetProgramiv(name, GL_LINK_STATUS, &linked);
    if (linked == GL_FALSE) {
        shaderRefused(infoLog(name, glGetProgramInfoLog),
                      sources.vertex.userSource ? sources.vertex : sources.fragment);
    }
    findUniforms();

    use();
    for (std::size_t unit = 0; unit < kMaterialMaps.size(); ++unit) {
        set(kMaterialMaps[unit].sampler, static_cast<float>(unit));
    }
    for (const auto& [sampler, unit] : {std::pair("powerTableMap", Unit::PowerTable),
                                        {"normalCubeMap", Unit::NormalCube},
                                        {"lightListMap", Unit::LightLists},
                                        {"materialMap", Unit::Materials},
                                        {"environmentMap", Unit::Environment}}) {
        set(sampler, static_cast<float>(unit));
    }
    if (const GLuint block = glGetUniformBlockIndex(name, "Lights"); block != GL_INVALID_INDEX) {
        glUniformBlockBinding(name, block, kLightsBinding);
    }
}

void Program::findUniforms() {
    GLint count = 0;
    glGetProgramiv(object_.name(), GL_ACTIVE_UNIFORMS, &count);
    for (GLint index = 0; index < count; ++index) {
        std::array<char, 1100> name{};  // GLSL allows 1024 characters.
        Uniform uniform;
        GLenum type = GL_NONE;
        glGetActiveUniform(object_.name(), index, static_cast<GLsizei>(name.size()), nullptr, &uniform.count,
                           &type, name.data());
        uniform.location = glGetUniformLocation(object_.name(), name.data());
        uniform.form = &formOf(type);
        uniform.name = name.data();
        const bool isArray = uniform.name.ends_with("[0]");
        uniform.name.resize(uniform.name.size() - (isArray ? 3 : 0));
        // Members of a block have no location.
        if (uniform.location < 0) {
            continue;
        }
        // Each sampler of an array is set by itself.
        for (GLint element = 0; isArray && uniform.form == &formOf(GL_INT) && type != GL_INT &&
                                type != GL_BOOL && element < uniform.count;
             ++element) {
            Uniform sampler = uniform;
            sampler.name += '[' + std::to_string(element) + ']';
            sampler.location = glGetUniformLocation(object_.name(), sampler.name.c_str());
            uniforms_.push_back(std::move(sampler));
        }
        uniforms_.push_back(std::move(uniform));
    }
}

const Program::Uniform* Program::find(std::string_view name) const {
    const auto found =
        std::find_if(uniforms_.begin(), uniforms_.end(), [&](const Uniform& u) { return u.name == name; });
    return found == uniforms_.end() ? nullptr : &*found;
}

void Program::upload(const Uniform* uniform, std::span<const float> components) {
    if (uniform == nullptr) {
        return;
    }
    // A user may declare one of the lab's uniforms with any type, so the values are fitted to it.
    std::array<float, 16> padded{};
    const auto count = static_cast<GLsizei>(
        std::clamp<std::size_t>(components.size() / uniform->form->components, 1, uniform->count));
    if (components.size() < uniform->form->components) {
        std::copy(components.begin(), components.end(), padded.begin());
        components = padded;
    }
    const UniformForm& form = *uniform->form;
    if (form.floats != nullptr) {
        return (*form.floats)(uniform->location, count, components.data());
    }
    if (form.matrices != nullptr) {
        return (*form.matrices)(uniform->location, count, GL_FALSE, components.data());
    }
    std::array<GLint, 1024> wholes;
    std::transform(
        components.begin(),
        components.begin() + static_cast<std::ptrdiff_t>(std::min(components.size(), wholes.size())),
        wholes.begin(), [](float value) { return static_cast<GLint>(std::clamp(value, -2e9F, 2e9F)); });
    const GLsizei fitting = std::min(count, static_cast<GLsizei>(wholes.size() / form.components));
    form.integers != nullptr
        ? (*form.integers)(uniform->location, fitting, wholes.data())
        : (*form.naturals)(uniform->location, fitting, reinterpret_cast<const GLuint*>(wholes.data()));
}

void Program::set(std::string_view name, std::span<const float> components) {
    upload(find(name), components);
}

void Program::setSlot(std::size_t slot, const char* name, std::span<const float> components) {
    if (slot == slots_.size()) {
        slots_.push_back(find(name));
    }
    upload(slots_[slot], components);
}

}  // namespace shadelab::gl
