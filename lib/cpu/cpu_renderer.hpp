#pragma once

#include <memory>

#include "render/renderer.hpp"

namespace shadelab {

/// A tiled SIMD rasterizer that needs no OpenGL. 0 threads means one for each core.
std::unique_ptr<Renderer> createCpuRenderer(int threads);

}  // namespace shadelab
