#include "lab/renderers.hpp"

#include "core/error.hpp"
#include "gl/gl_renderer.hpp"

namespace shadelab {

std::unique_ptr<Renderer> createRenderer(RendererKind kind, int threads) {
    if (kind == RendererKind::Cpu) {
        throw InputError("this build has no CPU renderer");
    }
    return createOffscreenGlRenderer(threads);
}

}  // namespace shadelab
