#include "io/models/obj/mtl.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/images/texture_file.hpp"
#include "io/models/finishing.hpp"
#include "io/models/obj/mtl_text.hpp"
#include "io/models/obj/tiny_obj.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {

struct MaterialLibraries::Definition {
    tinyobj::material_t values;
    std::filesystem::path folder;
};

namespace {

std::string_view unquoted(std::string_view name) {
    const bool quoted = name.size() > 1 && name.starts_with('"') && name.ends_with('"');
    return quoted ? name.substr(1, name.size() - 2) : name;
}

/// Splits after each word that ends in ".mtl".
std::vector<std::string_view> splitLibraryNames(std::string_view text) {
    std::vector<std::string_view> names;
    for (std::string_view rest = text; !rest.empty();) {
        const std::string word = lowerAscii(takeWord(rest));
        if (word.ends_with(".mtl") || word.ends_with(".mtl\"") || rest.empty()) {
            names.push_back(trim(text.substr(0, text.size() - rest.size())));
            text = rest;
        }
    }
    std::erase_if(names, [](std::string_view name) { return name.starts_with('#'); });
    return names;
}

glm::vec3 mtlColor(const double* rgb) {
    return {rgb[0], rgb[1], rgb[2]};
}

/// A map of opacity holds it in its alpha if it has any, and otherwise as grey.
Image withOpacity(const Image& colors, const Image& opacity) {
    const bool hasAlpha = std::ranges::any_of(opacity.pixels, [](Rgba8 pixel) { return pixel.a < 255; });
    const Size size = colors.size.area() > opacity.size.area() ? colors.size : opacity.size;
    Image merged = resampled(colors, size);
    const Image mask = resampled(opacity, size);
    for (std::size_t i = 0; i < merged.pixels.size(); ++i) {
        merged.pixels[i].a = hasAlpha ? mask.pixels[i].a : mask.pixels[i].g;
    }
    return merged;
}

class MtlConverter {
public:
    MtlConverter(const tinyobj::material_t& source, const std::filesystem::path& folder,
                 ModelContext& context)
        : source_(source), folder_(folder), context_(context) {}

    Material convert() {
        material_.name = source_.name;
        convertMaps();
        convertColors();
        convertOpacity();
        convertHighlight();
        warnOfSkipped();
        return material_;
    }

private:
    TextureMap map(const std::string& name, const tinyobj::texture_option_t& options,
                   bool mayHoldHeights = false) {
        TextureMap result;
        if (name.empty()) {
            return result;
        }
        const Wrap wrap = options.clamp ? Wrap::Clamp : Wrap::Repeat;
        const auto decode = [&](std::string_view bytes, const std::string& file) {
            return mayHoldHeights ? decodeBumpMap(bytes, file, wrap) : decodeImage(bytes, file);
        };
        const std::string use = mayHoldHeights ? fmt::format("bump {}", options.clamp) : "";
        result.image = context_.texture(unquoted(name), folder_, decode, use);
        result.wrapU = result.wrapV = wrap;
        result.transform = {glm::vec2(options.scale[0], 0), glm::vec2(0, options.scale[1]),
                            glm::vec2(options.origin_offset[0], options.origin_offset[1])};
        return result;
    }

    void convertMaps() {
        material_.texture = map(source_.diffuse_texname, source_.diffuse_texopt);
        material_.emissiveMap = map(source_.emissive_texname, source_.emissive_texopt);
        const bool hasNorm = !source_.normal_texname.empty();
        const tinyobj::texture_option_t& options = hasNorm ? source_.normal_texopt : source_.bump_texopt;
        material_.normalMap = map(hasNorm ? source_.normal_texname : source_.bump_texname, options, !hasNorm);
        material_.normalScale = glm::vec2(static_cast<float>(options.bump_multiplier));
    }

    void convertOpacity() {
        if (source_.dissolve == 0) {
            warnOf("d 0 would hide it, so it is drawn opaque");
        } else if (source_.dissolve < 1) {
            material_.alpha = static_cast<float>(source_.dissolve);
            material_.blends = true;
        }
        if (material_.texture && source_.alpha_texname == source_.diffuse_texname) {
            material_.alphaCutoff = material_.blends ? std::nullopt : std::optional(0.5F);
        } else if (const TextureMap opacity = map(source_.alpha_texname, source_.alpha_texopt)) {
            const Image white({1, 1}, {255, 255, 255});
            const Image merged =
                withOpacity(material_.texture ? *material_.texture.image : white, *opacity.image);
            material_.texture = material_.texture ? material_.texture : opacity;
            material_.texture.image = std::make_shared<const Image>(merged);
            material_.blends = true;
        }
    }

    void warnOf(std::string_view what) {
        context_.warn(fmt::format("material {}: {}", excerpt(source_.name), what));
    }

    void convertColors() {
        // Maya and others write black for a colour that its map replaces.
        const auto underMap = [](const glm::vec3& color, const TextureMap& texture) {
            return texture && color == glm::vec3(0) ? glm::vec3(1) : color;
        };
        if (source_.diffuse[0] != kUnstatedInMtl) {
            material_.diffuse = underMap(mtlColor(source_.diffuse), material_.texture);
        } else if (material_.texture) {
            material_.diffuse = glm::vec3(1);
        }
        material_.emissive = underMap(mtlColor(source_.emission), material_.emissiveMap);
        // Blender writes a white Ka for every material, meaning "as the diffuse colour".
        const glm::vec3 ambient = mtlColor(source_.ambient);
        material_.ambient = ambient == glm::vec3(1) ? material_.diffuse : ambient;
    }

    void convertHighlight() {
        constexpr int kFirstModelWithHighlight = 2;
        material_.specular =
            source_.illum < kFirstModelWithHighlight ? glm::vec3(0) : mtlColor(source_.specular);
        if (source_.shininess == 0 && material_.specular != glm::vec3(0)) {
            warnOf("Ns 0 is read as no highlight");
            material_.specular = glm::vec3(0);
        }
        material_.shininess = std::clamp(static_cast<float>(source_.shininess), 1.0F, limits::kShininess);
        material_.metallic = std::clamp(static_cast<float>(source_.metallic), 0.0F, 1.0F);
        if (source_.roughness == kUnstatedInMtl) {
            material_.roughness = roughnessFromShininess(material_.shininess);
        } else {
            material_.roughness = std::min(static_cast<float>(source_.roughness), 1.0F);
            if (material_.specular == glm::vec3(0)) {
                deriveHighlight(material_);
            }
        }
    }

    void warnOfSkipped() {
        const auto skip = [&](bool present, std::string_view what) {
            if (present) {
                warnOf(fmt::format("{} is not drawn", what));
            }
        };
        skip(!source_.specular_texname.empty(), "map_Ks");
        skip(!source_.specular_highlight_texname.empty(), "map_Ns");
        skip(!source_.roughness_texname.empty(), "map_Pr");
        skip(!source_.metallic_texname.empty(), "map_Pm");
        skip(!source_.displacement_texname.empty(), "disp");
    }

    const tinyobj::material_t& source_;
    const std::filesystem::path& folder_;
    ModelContext& context_;
    Material material_;
};

}  // namespace

void MaterialLibraries::open(std::string_view names) {
    if (openOne(names)) {
        return;
    }
    for (const std::string_view name : splitLibraryNames(names)) {
        if (!openOne(name)) {
            context_.warn(fmt::format("material library {} was not found", excerpt(unquoted(name))));
        }
    }
}

bool MaterialLibraries::openOne(std::string_view name) {
    const std::optional<std::filesystem::path> path = findLocalFile(unquoted(name), context_.folder());
    if (path && opened_.insert(path->lexically_normal()).second) {
        std::istringstream stream(tidyMtl(decodeText(context_.read(*path)), toUtf8(*path)));
        std::map<std::string, int> places;
        std::vector<tinyobj::material_t> materials;
        std::string ignored;
        tinyobj::LoadMtl(&places, &materials, &stream, &ignored, &ignored);
        for (const tinyobj::material_t& values : materials) {
            definitions_.try_emplace(values.name,
                                     std::make_shared<Definition>(Definition{values, path->parent_path()}));
        }
    }
    return path.has_value();
}

std::shared_ptr<Material> MaterialLibraries::find(const std::string& name) {
    auto found = definitions_.find(name);
    if (found == definitions_.end()) {
        found = definitions_.find(std::string(trim(std::string_view(name).substr(0, name.find(" #")))));
    }
    if (found == definitions_.end() || found->first.empty()) {
        context_.warn(fmt::format("material {} was not found", excerpt(name)));
        return nullptr;
    }
    const Definition& definition = *found->second;
    return std::make_shared<Material>(MtlConverter(definition.values, definition.folder, context_).convert());
}

}  // namespace shadelab
