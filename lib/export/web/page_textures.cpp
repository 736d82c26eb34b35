#include "export/web/page_textures.hpp"

#include <glm/gtc/packing.hpp>

#include "export/guide.hpp"
#include "hosts/web_module.hpp"
#include "shadergen/shader_inputs.hpp"
#include "technique/lookup_tables.hpp"

namespace shadelab {
namespace {

// The faces of a cube, and the slices of a volume, follow each other.
template <typename Texel>
Json texelsJson(const char* kind, const char* format, Size size, const std::vector<Texel>& texels,
                PageStore& store) {
    return Json::object({{"kind", kind},
                         {"format", format},
                         {"width", size.width},
                         {"height", size.height},
                         {"levels", Json::array({store.addBytes(std::as_bytes(std::span(texels)))})}});
}

Json pngJson(const std::shared_ptr<const Image>& image, Encoding encoding, PageStore& store) {
    return Json::object({{"kind", "png"},
                         {"format", encoding == Encoding::Srgb ? "SRGB8_ALPHA8" : "RGBA8"},
                         {"width", image->size.width},
                         {"height", image->size.height},
                         {"levels", Json::arrayOf(store.addImage(image, encoding))},
                         {"flip", true}});
}

template <typename Texel>
Json listJson(const char* format, const std::vector<Texel>& texels, PageStore& store) {
    const Size size{static_cast<int>(kListWidth), static_cast<int>(texels.size() / kListWidth)};
    return texelsJson("2d", format, size, texels, store).set("filter", "nearest");
}

template <typename Level>
Json normalCubeJson(const char* format, int side, PageStore& store) {
    std::vector<std::array<Level, 4>> texels;
    for (int face = 0; face < 6; ++face) {
        const std::vector<std::uint16_t> rgb = normalCubeFace(face, side, std::numeric_limits<Level>::max());
        for (std::size_t at = 0; at < rgb.size(); at += 3) {
            texels.push_back({static_cast<Level>(rgb[at]), static_cast<Level>(rgb[at + 1]),
                              static_cast<Level>(rgb[at + 2]), 0});
        }
    }
    return texelsJson("cube", format, {side, side}, texels, store);
}

// A page gets half floats, which every device can filter.
Json floatsJson(std::span<const FloatImage> levels, bool isCube, bool flips, PageStore& store) {
    constexpr float kLargestHalf = 65504;
    Json places = Json::array();
    for (const FloatImage& level : levels) {
        std::vector<std::uint16_t> halves;
        for (int y = 0; y < level.size.height; ++y) {
            for (int x = 0; x < level.size.width; ++x) {
                const glm::vec3 texel =
                    glm::min(level.at(x, flips ? level.size.height - 1 - y : y), kLargestHalf);
                halves.insert(halves.end(), {glm::packHalf1x16(texel.r), glm::packHalf1x16(texel.g),
                                             glm::packHalf1x16(texel.b)});
            }
        }
        places.push(store.addBytes(std::as_bytes(std::span(halves))));
    }
    const Size size = levels.front().size;
    return Json::object({{"kind", isCube ? "cube" : "2d"},
                         {"format", "RGB16F"},
                         {"width", size.width},
                         {"height", isCube ? size.width : size.height},
                         {"levels", places}});
}

}  // namespace

Json materialMapsJson(const FramePlan& plan, std::size_t draw, const Material& material,
                      const SurfaceFeatures& surface, PageStore& store) {
    Json maps = Json::object();
    for (const MaterialMap& row : kMaterialMaps) {
        const TextureMap& map = material.*row.member;
        if (surface.maps[row.slot]) {
            const char* filter = map.showsTexels ? "nearest" : "linear";
            maps.set(row.sampler, pngJson(map.image, row.encoding, store)
                                      .set("filter", map.usesMipmaps ? "mipmap" : filter)
                                      .set("magnify", filter)
                                      .set("wrap", wrapName(map.wrapU))
                                      .set("wrap_v", wrapName(map.wrapV)));
        }
    }
    for (const PlannedPass& pass : plan.passes) {
        for (const PassInput& input : pass.inputs) {
            if (input.isOfMaterial) {
                const Channel& channel = input.ofDraws[draw];
                maps.set(
                    input.sampler,
                    pngJson(channel.image, channel.encoding, store)
                        .set("filter", web_module::nameIn(web_module::kFilters,
                                                          channel.filter.value_or(Channel::Filter::Mipmap)))
                        .set("wrap", wrapName(channel.wrap.value_or(Wrap::Repeat))));
            }
        }
    }
    return maps;
}

Json lookupTexturesJson(const FramePlan& plan, const Frame& frame,
                        const std::vector<LightListTexel>& lightLists, PageStore& store) {
    const Technique& technique = plan.base.technique;
    Json textures = Json::object();
    if (frame.draws.empty()) {
        return textures;
    }
    const std::vector<float> rows = powerTableRows(frame);
    if (technique.power == "table") {
        const Size size{technique.tableEntries, static_cast<int>(rows.size())};
        textures.set("powerTableMap", texelsJson("2d", "R8", size, powerTable(rows, size.width), store));
    }
    if (technique.normalize == Normalize::Cube8) {
        textures.set("normalCubeMap", normalCubeJson<std::uint8_t>("RGBA8", technique.cubeFace, store));
    } else if (technique.normalize == Normalize::Cube16) {
        textures.set("normalCubeMap", normalCubeJson<std::uint16_t>("RGBA16", technique.cubeFace, store));
    }
    if (frame.environment.map) {
        textures.set("environmentMap", floatsJson({&frame.environment.map->atlas, 1}, false, false, store));
    }
    if (listsLights(technique)) {
        textures.set("lightListMap", listJson("RGBA16UI", lightLists, store));
    }
    if (std::ranges::any_of(plan.programs, [](const PlannedProgram& program) {
            return glsl::wordsIn(program.sources.fragment.text).contains("materialMap");
        })) {
        std::vector<glm::vec4> materials;
        packMaterials(frame, rows, materials);
        materials.resize(paddedListLength(materials.size()));
        textures.set("materialMap", listJson("RGBA32F", materials, store));
    }
    return textures;
}

Json channelImagesJson(const FramePlan& plan, PageStore& store) {
    Json images = Json::object();
    for (const Channel* channel : channelImagesOf(plan)) {
        const int side = channel->image->size.width;
        images.set(channelFileName(plan, *channel),
                   channel->floats ? floatsJson(*channel->floats, channel->kind == Channel::Kind::Cube,
                                                channel->flips, store)
                   : channel->kind == Channel::Kind::Image
                       ? pngJson(channel->image, channel->encoding, store)
                       : texelsJson(channel->kind == Channel::Kind::Cube ? "cube" : "3d", "RGBA8",
                                    {side, side}, channel->image->pixels, store));
    }
    return images;
}

}  // namespace shadelab
