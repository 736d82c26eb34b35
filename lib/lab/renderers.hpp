#pragma once

#include <memory>

#include "render/renderer.hpp"

namespace shadelab {

/// An offscreen renderer. 0 threads means one for each core. `device` is a number in deviceNames(), or
/// part of a name there; throws InputError if it matches none, or several.
std::unique_ptr<Renderer> createRenderer(RendererKind kind, int threads = 0, const std::string& device = "");

std::vector<std::string> deviceNames(RendererKind kind, int threads = 0);

}  // namespace shadelab
