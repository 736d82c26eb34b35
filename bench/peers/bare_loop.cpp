// Times an image shader in the lab against the least OpenGL that can draw it, in interleaved rounds.
#include <fmt/core.h>

#include "gl/handle.hpp"
#include "lab/renderers.hpp"
#include "measure/image/image_metrics.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab {
namespace {

constexpr const char* kVertexShader = R"(#version 330 core
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0); })";
constexpr const char* kHeader = R"(#version 330 core
uniform vec3 iResolution; uniform float iTime; uniform vec4 iMouse; uniform int iFrame; out vec4 bareColor;
)";
constexpr const char* kFooter = R"(
void main() { mainImage(bareColor, gl_FragCoord.xy); bareColor.a = 1.0; })";

class BareLoop {
public:
    BareLoop(const std::string& code, Size size) : size_(size) {
        for (const auto& [stage, text] : {std::pair(GL_VERTEX_SHADER, std::string(kVertexShader)),
                                          {GL_FRAGMENT_SHADER, kHeader + code + kFooter}}) {
            const gl::ShaderObject shader(glCreateShader(stage));
            const char* source = text.c_str();
            glShaderSource(shader.name(), 1, &source, nullptr);
            glCompileShader(shader.name());
            glAttachShader(program_.name(), shader.name());
        }
        glLinkProgram(program_.name());
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
        glBindRenderbuffer(GL_RENDERBUFFER, color_.name());
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, size.width, size.height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color_.name());
    }

    void draw(const Frame& frame) const {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
        glViewport(0, 0, size_.width, size_.height);
        glUseProgram(program_.name());
        glUniform3f(glGetUniformLocation(program_.name(), "iResolution"), static_cast<float>(size_.width),
                    static_cast<float>(size_.height), 1);
        glUniform1f(glGetUniformLocation(program_.name(), "iTime"), static_cast<float>(frame.seconds));
        glUniform1i(glGetUniformLocation(program_.name(), "iFrame"), shaderFrameNumber(frame.seconds));
        glBindVertexArray(noVertices_.name());
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }

    /// Just after draw().
    [[nodiscard]] Image read() const {
        Image image(size_);
        for (int row = 0; row < size_.height; ++row) {
            glReadPixels(0, row, size_.width, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                         &image.at(0, size_.height - 1 - row));
        }
        return image;
    }

private:
    Size size_;
    gl::ProgramObject program_ = gl::ProgramObject::create();
    gl::Framebuffer framebuffer_ = gl::Framebuffer::create();
    gl::Renderbuffer color_ = gl::Renderbuffer::create();
    gl::VertexArray noVertices_ = gl::VertexArray::create();
};

/// Fails if the pictures differ, or if the lab is surely more than 3% slower.
bool keepsUpWithBareLoop(const char* name) {
    const Scene scene = loadScene(name);
    const Effect* shader = effectOf(scene);
    if (shader == nullptr) {
        throw std::invalid_argument("give a shader that defines mainImage and reads no channel");
    }
    const std::unique_ptr<Renderer> renderer = createRenderer(RendererKind::Gl);
    const std::vector<Frame> frames{frameAt(scene, 2)};
    const std::unique_ptr<Pipeline> lab =
        renderer->createPipeline(parseTechnique(kSourceModel), {scene.size});
    const BareLoop bare(shader->common.text + '\n' + shader->passes.back().fragment.text, scene.size);
    lab->draw(frames.front());
    bare.draw(frames.front());
    const Image expected = bare.read();
    const double flip = compareImages(expected, lab->read()).error.flipMean;

    std::vector<Contender> contenders(2, drawing(*lab, frames));
    contenders.back().run = [&](int /*round*/) { bare.draw(frames.front()); };
    const Estimate ratio =
        timePaired(contenders, {.budgetSeconds = 20}, renderer->createClocks()).timings.back().speedup;
    fmt::print("{}: the lab takes {:.3f} times as long ({:.3f} to {:.3f}), at FLIP {:.4f}\n", name,
               ratio.value, ratio.low, ratio.high, flip);
    return ratio.low <= 1.03 && flip < 0.001;
}

}  // namespace
}  // namespace shadelab

int main(int argc, char** argv) {
    try {
        return shadelab::keepsUpWithBareLoop(argc > 1 ? argv[1] : "dunes") ? 0 : 1;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 2;
    }
}
