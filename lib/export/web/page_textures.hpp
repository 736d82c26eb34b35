#pragma once

#include "buffers/lists.hpp"
#include "export/web/page_store.hpp"
#include "shadergen/frame_plan.hpp"

// Textures as web/player/format.js describes them.
namespace shadelab {

/// By sampler, the maps that the surface reads.
Json materialMapsJson(const FramePlan& plan, std::size_t draw, const Material& material,
                      const SurfaceFeatures& surface, PageStore& store);

/// By sampler, the tables and lists that the technique's programs read in every draw.
Json lookupTexturesJson(const FramePlan& plan, const Frame& frame,
                        const std::vector<LightListTexel>& lightLists, PageStore& store);

/// By their names in frame.json, the images of a user's samplers.
Json channelImagesJson(const FramePlan& plan, PageStore& store);

}  // namespace shadelab
