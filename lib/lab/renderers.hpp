#pragma once

#include <memory>

#include "render/renderer.hpp"

namespace shadelab {

/// An offscreen renderer. 0 threads means one for each core.
std::unique_ptr<Renderer> createRenderer(RendererKind kind, int threads = 0);

}  // namespace shadelab
