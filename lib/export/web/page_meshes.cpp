#include "export/web/page_meshes.hpp"

#include "buffers/vertex_streams.hpp"
#include "culling/highlight_splitter.hpp"
#include "culling/occlusion.hpp"
#include "export/web/page_textures.hpp"

namespace shadelab {
namespace {

class MeshWriter {
public:
    MeshWriter(const FramePlan& plan, const Frame& frame, PageStore& store)
        : plan_(plan), spec_(plan.base), size_(plan.sizes.front()), frame_(frame), store_(store) {
        if (spec_.technique.bake == Bake::Occlusion) {
            occluders_.emplace(frame);
        }
        if (listsLights(spec_.technique)) {
            lightLists.beginFrame(frame, size_, spec_.technique, spec_.lights);
        }
    }

    LightLists lightLists;

    Json levelJson(std::size_t index, const SurfaceFeatures& surface) {
        const Draw& draw = frame_.draws[index];
        spec_.surface = surface;
        Json level = Json::object({{"maps", materialMapsJson(plan_, index, draw.material, surface, store_)},
                                   {"first_light_list", lightLists.length()}});
        const MeshNeeds needs = meshNeedsOf(frame_, draw, spec_);
        if (needs.clusters || surface.shadowed || spec_.technique.rate == Rate::Split) {
            return level.set("mesh", addMesh(draw, needs));
        }
        const std::pair key(draw.mesh.get(), needs);
        if (!shared_.contains(key)) {
            shared_.emplace(key, addMesh(draw, needs));
        }
        return level.set("mesh", shared_.at(key));
    }

private:
    std::size_t addMesh(const Draw& draw, const MeshNeeds& needs) {
        std::shared_ptr<const Mesh> mesh = preparedCopyOf(*draw.mesh, needs);
        mesh = mesh ? mesh : draw.mesh;
        if (spec_.technique.rate == Rate::Split) {
            mesh = std::make_shared<const Mesh>(
                HighlightSplitter(mesh).split(frame_, size_, draw, spec_.technique, *spec_.surface.model));
        }
        const VertexLayout layout = layOutVertices(*mesh, needs);
        if (needs.clusters) {
            lightLists.add(draw, spec_.surface, layout.clusters);
            PageStore::requireRoom(lightLists.length() * sizeof(LightListTexel));
        }
        Json attributes = Json::array();
        const auto addStream = [&](const VertexStream& stream) {
            attributes.push(Json::object({{"location", static_cast<unsigned>(stream.attribute)},
                                          {"components", stream.components},
                                          {"integer", isInteger(stream.attribute)},
                                          {"data", store_.addBytes(stream.bytes)}}));
        };
        forEachStream(*mesh, layout, needs.sharing, addStream);
        if (spec_.surface.shadowed && occluders_) {
            const std::vector<std::array<std::uint32_t, 4>> bits = lightsSeenBy(
                layout, needs.sharing, occluders_->visibility(draw, *mesh, frame_.lights), spec_.lights);
            addStream({Attribute::LightsSeen, 4, std::as_bytes(std::span(bits))});
        }
        const bool asItIs = layout.sources.empty();
        const std::span indices(asItIs ? mesh->indices : layout.indices);
        return store_.add(
            Json::object({{"vertex_count", asItIs ? mesh->positions.size() : layout.sources.size()},
                          {"index_count", indices.size()},
                          {"indices", store_.addBytes(std::as_bytes(indices))},
                          {"attributes", attributes}}));
    }

    const FramePlan& plan_;
    ShaderSpec spec_;
    Size size_;
    const Frame& frame_;
    PageStore& store_;
    std::optional<Occluders> occluders_;
    std::map<std::pair<const Mesh*, MeshNeeds>, std::size_t> shared_;
};

}  // namespace

PageMeshes addMeshes(const FramePlan& plan, const Frame& frame, PageStore& store) {
    MeshWriter writer(plan, frame, store);
    Json draws = Json::array();
    for (std::size_t index = 0; index < frame.draws.size(); ++index) {
        const auto levels = std::span(plan.drawSurfaces[index]).first(plan.base.technique.farModel ? 2 : 1);
        draws.push(Json::arrayOf(
            levels, [&](std::size_t surface) { return writer.levelJson(index, plan.surfaces[surface]); }));
    }
    return {std::move(draws), writer.lightLists.texels()};
}

}  // namespace shadelab
