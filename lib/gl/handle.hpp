#pragma once

#include <glad/gl.h>

#include <cstddef>
#include <string>
#include <utility>

namespace shadelab::gl {

/// The one owner of a GL object. The object's context must be current when it is made and destroyed.
template <typename Kind>
class Handle {
public:
    Handle() = default;
    explicit Handle(GLuint name) : name_(name) {}
    ~Handle() {
        if (name_ != 0) {
            Kind::destroy(name_);
        }
    }
    Handle(Handle&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
    Handle& operator=(Handle&& other) noexcept {
        std::swap(name_, other.name_);
        return *this;
    }

    static Handle create() { return Handle(Kind::create()); }
    [[nodiscard]] GLuint name() const { return name_; }
    explicit operator bool() const { return name_ != 0; }

private:
    GLuint name_ = 0;
};

/// The kinds that GL makes and deletes in arrays, by the addresses of the loader's two pointers.
template <PFNGLGENBUFFERSPROC* Generate, PFNGLDELETEBUFFERSPROC* Delete>
struct GeneratedKind {
    static GLuint create() {
        GLuint name = 0;
        (*Generate)(1, &name);
        return name;
    }
    static void destroy(GLuint name) { (*Delete)(1, &name); }
};

struct ShaderKind {
    static void destroy(GLuint name) { glDeleteShader(name); }
};

struct ProgramKind {
    static GLuint create() { return glCreateProgram(); }
    static void destroy(GLuint name) { glDeleteProgram(name); }
};

inline std::string glText(GLenum name) {
    const GLubyte* text = glGetString(name);
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

/// OpenGL takes an offset into a buffer as a pointer.
inline const void* bufferOffset(std::size_t bytes) {
    return reinterpret_cast<const void*>(bytes);  // NOLINT(performance-no-int-to-ptr)
}

using Buffer = Handle<GeneratedKind<&glGenBuffers, &glDeleteBuffers>>;
using Framebuffer = Handle<GeneratedKind<&glGenFramebuffers, &glDeleteFramebuffers>>;
using Query = Handle<GeneratedKind<&glGenQueries, &glDeleteQueries>>;
using Renderbuffer = Handle<GeneratedKind<&glGenRenderbuffers, &glDeleteRenderbuffers>>;
using Sampler = Handle<GeneratedKind<&glGenSamplers, &glDeleteSamplers>>;
using Texture = Handle<GeneratedKind<&glGenTextures, &glDeleteTextures>>;
using VertexArray = Handle<GeneratedKind<&glGenVertexArrays, &glDeleteVertexArrays>>;
using ShaderObject = Handle<ShaderKind>;
using ProgramObject = Handle<ProgramKind>;

}  // namespace shadelab::gl
