#pragma once

#include "buffers/lists.hpp"
#include "export/web/page_store.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab {

struct PageMeshes {
    Json levels;                             ///< The Level[][] of web/player/format.js.
    std::vector<LightListTexel> lightLists;  ///< As culled for this frame.
};

/// Puts each draw's meshes and maps into the store, as the plan needs them in this frame.
PageMeshes addMeshes(const FramePlan& plan, const Frame& frame, PageStore& store);

}  // namespace shadelab
