#pragma once

#include <memory>

#include "render/renderer.hpp"

namespace shadelab {

/// Makes its own context, with no display where the system allows. Throws DeviceError.
/// `threads` reaches only software drivers; 0 leaves it to them.
std::unique_ptr<Renderer> createOffscreenGlRenderer(int threads = 0,
                                                    std::optional<std::size_t> device = std::nullopt);

/// The names of the devices that offer OpenGL 3.3, which `device` above counts from 0.
std::vector<std::string> glDeviceNames(int threads = 0);

using GlFunction = void (*)();
using GlLoader = GlFunction (*)(const char* name);

/// Draws in the caller's context, which must be current whenever the renderer is used.
std::unique_ptr<Renderer> createGlRenderer(GlLoader loader);

/// The name of a GL texture with the pipeline's last frame: encoded RGBA8 that samples without decoding,
/// bottom row first, coverage in alpha. 0 if the pipeline is not a GL renderer's.
unsigned glTextureOf(Pipeline& pipeline);

}  // namespace shadelab
