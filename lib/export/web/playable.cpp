#include "export/web/playable.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "culling/highlight_splitter.hpp"
#include "culling/occlusion.hpp"
#include "export/frame_uniforms.hpp"
#include "export/guide.hpp"
#include "export/web/page_moments.hpp"
#include "export/web/page_textures.hpp"
#include "staging/vertex_streams.hpp"

namespace shadelab {
namespace {

class MeshWriter {
public:
    MeshWriter(const FramePlan& plan, const Frame& frame, PageStore& store)
        : plan_(plan), frame_(frame), store_(store) {
        if (plan.base.technique.bake == Bake::Occlusion) {
            occluders_.emplace(frame);
        }
    }

    std::size_t add(const Draw& draw, const SurfaceFeatures& surface) {
        ShaderSpec spec = plan_.base;
        spec.surface = surface;
        MeshNeeds needs = meshNeedsOf(frame_, draw, spec);
        needs.clusters = false;
        const bool splits = spec.technique.rate == Rate::Split;
        const bool isShared = !splits && !surface.shadowed;
        const std::pair key(draw.mesh.get(), needs);
        if (isShared && known_.contains(key)) {
            return known_[key];
        }
        std::shared_ptr<const Mesh> mesh = preparedCopyOf(*draw.mesh, needs);
        mesh = mesh ? mesh : draw.mesh;
        if (splits) {
            mesh = std::make_shared<const Mesh>(HighlightSplitter(mesh).split(
                frame_, plan_.targets.front().size, draw, spec.technique, *surface.model));
        }
        const std::size_t place = store_.add(meshJson(*mesh, needs, surface.shadowed ? &draw : nullptr));
        return isShared ? known_[key] = place : place;
    }

private:
    Json meshJson(const Mesh& mesh, const MeshNeeds& needs, const Draw* shadowed) {
        const VertexLayout layout = layOutVertices(mesh, needs);
        Json attributes = Json::array();
        const auto addStream = [&](const VertexStream& stream) {
            attributes.push(Json::object({{"location", static_cast<unsigned>(stream.attribute)},
                                          {"components", stream.components},
                                          {"integer", stream.attribute == Attribute::LightsSeen},
                                          {"data", store_.addBytes(stream.bytes)}}));
        };
        forEachStream(mesh, layout, needs.sharing, addStream);
        if (shadowed != nullptr && occluders_) {
            const std::vector<std::array<std::uint32_t, 4>> bits =
                lightsSeenBy(layout, needs.sharing, occluders_->visibility(*shadowed, mesh, frame_.lights),
                             plan_.base.lights);
            addStream({Attribute::LightsSeen, 4, std::as_bytes(std::span(bits))});
        }
        const bool asItIs = layout.sources.empty();
        const std::span indices(asItIs ? mesh.indices : layout.indices);
        return Json::object({{"vertex_count", asItIs ? mesh.positions.size() : layout.sources.size()},
                             {"index_count", indices.size()},
                             {"indices", store_.addBytes(std::as_bytes(indices))},
                             {"attributes", attributes}});
    }

    const FramePlan& plan_;
    const Frame& frame_;
    PageStore& store_;
    std::optional<Occluders> occluders_;
    std::map<std::pair<const Mesh*, MeshNeeds>, std::size_t> known_;
};

Json levelsJson(const FramePlan& plan, const Frame& frame, PageStore& store) {
    MeshWriter meshes(plan, frame, store);
    Json draws = Json::array();
    for (std::size_t index = 0; index < frame.draws.size(); ++index) {
        const Draw& draw = frame.draws[index];
        const auto levels = std::span(plan.drawSurfaces[index]).first(plan.base.technique.farModel ? 2 : 1);
        draws.push(Json::arrayOf(levels, [&](std::size_t surface) {
            return Json::object({{"mesh", meshes.add(draw, plan.surfaces[surface])},
                                 {"maps", materialMapsJson(draw.material, plan.surfaces[surface], store)}});
        }));
    }
    return draws;
}

std::array<float, 4> backgroundOf(const Frame& frame, bool isEncoded) {
    if (frame.shader.shader) {
        return {0, 0, 0, 1};
    }
    const auto level = [&](float linear) { return isEncoded ? srgbFromLinear(linear) : linear; };
    return {level(frame.background.r), level(frame.background.g), level(frame.background.b), 0};
}

}  // namespace

std::size_t addPlayable(std::span<const Frame> frames, const Technique& technique, PlanOptions options,
                        PageStore& store) {
    const Frame& frame = frames.front();
    if (technique.bake == Bake::Occlusion && frame.lights.size() > kMostShadowedLights) {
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
    const bool isSrgb = frame.encoding == Encoding::Srgb;
    const bool shadersEncode = options.encodesSrgb || technique.model->isShader || frame.shader.shader;
    return store.add(
        Json::object({{"frame", store.add(frameJson(plan))},
                      {"sources", sources},
                      {"images", channelImagesJson(plan, store)},
                      {"textures", lookupTexturesJson(plan, frame, store)},
                      {"levels", store.add(levelsJson(plan, frame, store))},
                      {"moments", momentsJson(plan, frames, store)},
                      {"clock", clockJson(plan, frame)},
                      {"srgb", isSrgb && !shadersEncode},
                      {"background", floatsJson(backgroundOf(frame, isSrgb && shadersEncode))}}));
}

}  // namespace shadelab
