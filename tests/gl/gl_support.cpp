#include "tests/gl/gl_support.hpp"

#include <glad/gl.h>

namespace shadelab::test {
namespace {

class RendererEnvironment : public testing::Environment {
public:
    void SetUp() override { renderer = createOffscreenGlRenderer(); }
    void TearDown() override {
        EXPECT_EQ(glGetError(), static_cast<GLenum>(GL_NO_ERROR)) << "some test made an invalid OpenGL call";
        renderer.reset();
    }

    std::unique_ptr<Renderer> renderer;
};

RendererEnvironment* const environment =
    static_cast<RendererEnvironment*>(testing::AddGlobalTestEnvironment(new RendererEnvironment));

}  // namespace

Renderer& glRenderer() {
    return *environment->renderer;
}

}  // namespace shadelab::test
