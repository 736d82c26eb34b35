#include "lab/renderers.hpp"

#include "cpu/cpu_renderer.hpp"
#include "gl/gl_renderer.hpp"

namespace shadelab {

std::unique_ptr<Renderer> createRenderer(RendererKind kind, int threads) {
    if (kind == RendererKind::Cpu) {
        return createCpuRenderer(threads);
    }
    return createOffscreenGlRenderer(threads);
}

}  // namespace shadelab
