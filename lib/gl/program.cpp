#include "gl/program.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"

namespace shadelab::gl {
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

std::size_t componentCount(GLenum type) {
    static const std::map<GLenum, std::size_t> counts = {
        {GL_FLOAT_VEC2, 2}, {GL_FLOAT_VEC3, 3}, {GL_FLOAT_VEC4, 4}, {GL_INT_VEC2, 2},
        {GL_INT_VEC3, 3},   {GL_INT_VEC4, 4},   {GL_FLOAT_MAT3, 9}, {GL_FLOAT_MAT4, 16}};
    return counts.contains(type) ? counts.at(type) : 1;
}

}  // namespace

void bindTexture(Unit unit, GLenum target, GLuint texture, int offset) {
    glActiveTexture(GL_TEXTURE0 + static_cast<GLuint>(unit) + offset);
    glBindTexture(target, texture);
}

Program::Program(const ShaderSources& sources, bool capturesBake) : object_(ProgramObject::create()) {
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
                                        {"materialMap", Unit::Materials}}) {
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
        glGetActiveUniform(object_.name(), index, static_cast<GLsizei>(name.size()), nullptr, &uniform.count,
                           &uniform.type, name.data());
        uniform.location = glGetUniformLocation(object_.name(), name.data());
        uniform.components = componentCount(uniform.type);
        uniform.name = name.data();
        uniform.name.resize(std::min(uniform.name.find('['), uniform.name.size()));
        // Members of a block have no location.
        if (uniform.location >= 0) {
            uniforms_.push_back(std::move(uniform));
        }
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
        std::clamp<std::size_t>(components.size() / uniform->components, 1, uniform->count));
    if (components.size() < uniform->components) {
        std::copy(components.begin(), components.end(), padded.begin());
        components = padded;
    }
    const auto whole = [&](std::size_t index) {
        return static_cast<GLint>(std::clamp(components[index], -2e9F, 2e9F));
    };
    const GLint location = uniform->location;
    switch (uniform->type) {
        case GL_FLOAT:
            return glUniform1fv(location, count, components.data());
        case GL_FLOAT_VEC2:
            return glUniform2fv(location, count, components.data());
        case GL_FLOAT_VEC3:
            return glUniform3fv(location, count, components.data());
        case GL_FLOAT_VEC4:
            return glUniform4fv(location, count, components.data());
        case GL_FLOAT_MAT3:
            return glUniformMatrix3fv(location, 1, GL_FALSE, components.data());
        case GL_FLOAT_MAT4:
            return glUniformMatrix4fv(location, 1, GL_FALSE, components.data());
        case GL_INT_VEC2:
            return glUniform2i(location, whole(0), whole(1));
        case GL_INT_VEC3:
            return glUniform3i(location, whole(0), whole(1), whole(2));
        case GL_INT_VEC4:
            return glUniform4i(location, whole(0), whole(1), whole(2), whole(3));
        case GL_UNSIGNED_INT:
            return glUniform1ui(location, static_cast<GLuint>(whole(0)));
        default:
            return glUniform1i(location, whole(0));
    }
}

void Program::set(std::string_view name, std::span<const float> components) {
    upload(find(name), components);
}

void Program::set(std::span<const PassUniform> uniforms) {
    for (const PassUniform& uniform : uniforms) {
        set(uniform.name, uniform.values);
    }
}

void Program::set(const DrawUniforms& uniforms) {
    std::size_t index = 0;
    uniforms.forEach([&](const char* name, std::span<const float> components) {
        if (index == drawUniforms_.size()) {
            drawUniforms_.push_back(find(name));
        }
        upload(drawUniforms_[index++], components);
    });
}

void Program::setArguments(const Technique& technique, const Model& model) {
    for (const Parameter& parameter : model.parameters) {
        set(parameter.uniform, valueOf(technique, parameter));
    }
}

}  // namespace shadelab::gl
