#include "gl/bound_state.hpp"

#include <glm/gtc/color_space.hpp>

#include "gl/handle.hpp"

namespace shadelab::gl {
namespace {

GLint stateOf(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return value;
}

struct SamplerKind {
    GLenum target;
    GLenum firstImage;
    GLenum binding;
};

SamplerKind samplerKindOf(std::string_view type) {
    const auto has = [&](std::string_view part) { return type.find(part) != std::string_view::npos; };
    return has("Cube")
               ? SamplerKind{GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_BINDING_CUBE_MAP}
           : has("3D") ? SamplerKind{GL_TEXTURE_3D, GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D}
           : has("Rect")
               ? SamplerKind{GL_TEXTURE_RECTANGLE, GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE}
               : SamplerKind{GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D};
}

GLint imageParameter(const SamplerKind& kind, GLenum name) {
    GLint value = 0;
    glGetTexLevelParameteriv(kind.firstImage, 0, name, &value);
    return value;
}

/// Of the active unit's sampler object, or else of its texture.
GLint samplingParameter(const SamplerKind& kind, GLenum name) {
    GLint value = 0;
    if (const GLint sampler = stateOf(GL_SAMPLER_BINDING); sampler != 0) {
        glGetSamplerParameteriv(sampler, name, &value);
    } else {
        glGetTexParameteriv(kind.target, name, &value);
    }
    return value;
}

/// The lab's one block holds only floats and their vectors.
void readBlockMember(GLuint program, const std::string& name, std::span<std::uint32_t> components) {
    const char* text = name.c_str();
    GLuint index = GL_INVALID_INDEX;
    glGetUniformIndices(program, 1, &text, &index);
    if (index == GL_INVALID_INDEX) {
        return;
    }
    GLint offset = 0;
    glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_OFFSET, &offset);
    GLint buffer = 0;
    glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 0, &buffer);
    glBindBuffer(GL_UNIFORM_BUFFER, buffer);
    GLint size = 0;
    glGetBufferParameteriv(GL_UNIFORM_BUFFER, GL_BUFFER_SIZE, &size);
    if (offset >= 0 && offset < size) {
        glGetBufferSubData(GL_UNIFORM_BUFFER, offset, std::min<GLint>(size - offset, sizeof(glm::vec4)),
                           components.data());
    }
}

}  // namespace

BoundState::BoundState() : program_(stateOf(GL_CURRENT_PROGRAM)) {}

std::array<std::uint32_t, 16> BoundState::uniform(const std::string& name, bool isFloat) const {
    std::array<std::uint32_t, 16> components{};
    const GLint location = glGetUniformLocation(program_, name.c_str());
    if (location < 0) {
        readBlockMember(program_, name, components);
    } else if (isFloat) {
        std::array<float, 16> values{};
        glGetUniformfv(program_, location, values.data());
        components = std::bit_cast<std::array<std::uint32_t, 16>>(values);
    } else {
        glGetUniformiv(program_, location, reinterpret_cast<GLint*>(components.data()));
    }
    return components;
}

BoundTexture BoundState::texture(const std::string& sampler, std::string_view type) const {
    const SamplerKind kind = samplerKindOf(type);
    glActiveTexture(GL_TEXTURE0 + uniform(sampler, false).front());
    BoundTexture bound{static_cast<unsigned>(stateOf(kind.binding))};
    if (bound.id == 0) {
        return bound;
    }
    bound.size = {imageParameter(kind, GL_TEXTURE_WIDTH), imageParameter(kind, GL_TEXTURE_HEIGHT),
                  kind.target == GL_TEXTURE_CUBE_MAP ? 6 : imageParameter(kind, GL_TEXTURE_DEPTH)};
    int bits = 0;
    for (const GLenum channel : {GL_TEXTURE_RED_SIZE, GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_BLUE_SIZE,
                                 GL_TEXTURE_ALPHA_SIZE, GL_TEXTURE_DEPTH_SIZE}) {
        bits += imageParameter(kind, channel);
    }
    bound.bitsPerChannel = imageParameter(kind, GL_TEXTURE_RED_SIZE);
    bound.bytesPerTexel = static_cast<int>(std::bit_ceil(static_cast<unsigned>(bits / 8)));
    const GLint filter = samplingParameter(kind, GL_TEXTURE_MIN_FILTER);
    bound.filter = filter == GL_NEAREST || filter == GL_NEAREST_MIPMAP_NEAREST ? Channel::Filter::Nearest
                   : filter == GL_LINEAR_MIPMAP_LINEAR                         ? Channel::Filter::Mipmap
                                                                               : Channel::Filter::Linear;
    const GLint wrap = samplingParameter(kind, GL_TEXTURE_WRAP_S);
    bound.wrap = wrap == GL_REPEAT ? Wrap::Repeat : wrap == GL_MIRRORED_REPEAT ? Wrap::Mirror : Wrap::Clamp;
    return bound;
}

std::vector<glm::vec4> BoundState::texels(const std::string& sampler, std::string_view type) const {
    const BoundTexture bound = texture(sampler, type);
    const SamplerKind kind = samplerKindOf(type);
    const auto area = static_cast<std::size_t>(bound.size.x) * bound.size.y;
    std::vector<glm::vec4> texels(area * bound.size.z);
    if (bound.id == 0) {
        return texels;
    }
    if (imageParameter(kind, GL_TEXTURE_DEPTH_SIZE) > 0) {
        std::vector<float> depths(texels.size());
        glGetTexImage(kind.firstImage, 0, GL_DEPTH_COMPONENT, GL_FLOAT, depths.data());
        std::ranges::transform(depths, texels.begin(), [](float depth) { return glm::vec4(depth, 0, 0, 1); });
    } else if (imageParameter(kind, GL_TEXTURE_RED_TYPE) == GL_UNSIGNED_INT) {
        std::vector<glm::uvec4> wholes(texels.size());
        glGetTexImage(kind.firstImage, 0, GL_RGBA_INTEGER, GL_UNSIGNED_INT, wholes.data());
        std::ranges::transform(wholes, texels.begin(), [](glm::uvec4 whole) { return glm::vec4(whole); });
    } else {
        for (GLenum face = 0; face < (kind.target == GL_TEXTURE_CUBE_MAP ? 6 : 1); ++face) {
            glGetTexImage(kind.firstImage + face, 0, GL_RGBA, GL_FLOAT, &texels[face * area]);
        }
    }
    if (imageParameter(kind, GL_TEXTURE_INTERNAL_FORMAT) == GL_SRGB8_ALPHA8) {
        std::ranges::transform(texels, texels.begin(),
                               [](glm::vec4 texel) { return glm::convertSRGBToLinear(texel); });
    }
    return texels;
}

}  // namespace shadelab::gl
