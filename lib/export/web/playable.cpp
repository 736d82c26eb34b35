#include "export/web/playable.hpp"

#include <fmt/core.h>

#include "buffers/vertex_streams.hpp"
#include "core/error.hpp"
#include "export/guide.hpp"
#include "export/web/page_meshes.hpp"
#include "export/web/page_moments.hpp"
#include "export/web/page_textures.hpp"

namespace shadelab {

std::size_t addPlayable(std::span<const Frame> frames, const Technique& technique, PlanOptions options,
                        PageStore& store) {
    const Frame& frame = frames.front();
    if (sceneTechniqueOf(technique).bake == Bake::Occlusion && frame.lights.size() > kMostShadowedLights) {
        throw InputError(
            fmt::format("bake=occlusion in a browser holds at most {} lights, and the scene has {}",
                        kMostShadowedLights, frame.lights.size()));
    }
    options.dialect = Dialect::Glsl300Es;
    const FramePlan plan = planFrame(frame, technique, options);
    Json sources = Json::object();
    for (const PlannedProgram& program : plan.programs) {
        sources.set(program.name + ".vert", store.add(program.sources.vertex.text));
        sources.set(program.name + ".frag", store.add(program.sources.fragment.text));
    }
    const PageMeshes meshes = addMeshes(plan, frame, store);
    const ShaderNode& node = frame.shader;
    const glm::vec4 background = backgroundOf(plan, 0, frame);
    Json backgrounds = Json::object();
    for (std::size_t target = 1; target < plan.targets.size(); ++target) {
        const glm::vec4 color = backgroundOf(plan, target, frame);
        if (plan.targets[target].background) {
            backgrounds.set(plan.targets[target].name, Json::arrayOf(std::span(&color.x, 4)));
        }
    }
    return store.add(Json::object(
        {{"frame", store.add(frameJson(plan))},
         {"sources", sources},
         {"images", channelImagesJson(plan, store)},
         {"textures", lookupTexturesJson(plan, frame, meshes.lightLists, store)},
         {"levels", store.add(meshes.levels)},
         {"moments", momentsJson(plan, frames, store)},
         {"supplied", suppliedJson(plan, frame)},
         {"mouse", Json::array({node.mouse.x, node.mouse.y, node.clicked().x, node.clicked().y})},
         {"parameters", parametersJson(plan)},
         {"srgb", plan.targets.front().format == TargetFormat::Srgb8Alpha8},
         {"backgrounds", backgrounds},
         {"background", Json::arrayOf(std::span(&background.x, 4))}}));
}

}  // namespace shadelab
