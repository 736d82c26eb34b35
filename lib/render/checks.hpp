#pragma once

#include "render/renderer.hpp"

// What every renderer checks before it makes a pipeline.
namespace shadelab {

/// Throws InputError with the reason that the technique is refused, if it is.
void checkDrawable(const Technique& technique, RendererKind renderer);
/// The same for a technique that does not fit this kind of scene.
void checkDrawable(const Technique& technique, const Frame& frame);

/// The settings with MSAA that the device has, and a warning if that differs. Throws InputError for a
/// size past `maxSide`.
RenderSettings fitted(RenderSettings settings, int maxSamples, int maxSide);

}  // namespace shadelab
