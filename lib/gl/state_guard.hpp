#pragma once

#include <glad/gl.h>

#include <initializer_list>

namespace shadelab::gl {

/// The context may be shared with a user interface. This sets the state that drawing relies on, and
/// afterwards undoes what would surprise the next user, even when drawing throws.
class StateGuard {
public:
    StateGuard() {
        reset();
        glEnable(GL_DEPTH_TEST);
        glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
        glBindSampler(0, 0);
    }
    ~StateGuard() {
        reset();
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glBindVertexArray(0);
    }
    StateGuard(const StateGuard&) = delete;
    StateGuard& operator=(const StateGuard&) = delete;

private:
    static void reset() {
        for (const GLenum capability : {GL_BLEND, GL_SCISSOR_TEST, GL_STENCIL_TEST, GL_DITHER, GL_CULL_FACE,
                                        GL_DEPTH_TEST, GL_FRAMEBUFFER_SRGB, GL_RASTERIZER_DISCARD}) {
            glDisable(capability);
        }
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        glBlendFunc(GL_ONE, GL_ZERO);
        glDepthMask(GL_TRUE);
        glActiveTexture(GL_TEXTURE0);
    }
};

}  // namespace shadelab::gl
