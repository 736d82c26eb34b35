#include "io/models/model_file.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <new>

#include "core/limits.hpp"
#include "core/ranges.hpp"
#include "io/files.hpp"
#include "io/models/formats.hpp"

namespace shadelab {
namespace {

struct ModelFormat {
    std::string_view extension;
    void (*screen)(std::istream& file, std::size_t size, const ModelContext& context);
    Node (*read)(std::string bytes, ModelContext& context);
};

constexpr auto kModelFormats = std::to_array<ModelFormat>({{".obj", screenObj, readObj},
                                                           {".gltf", screenGltf, readGltf},
                                                           {".glb", screenGltf, readGltf},
                                                           {".ply", screenPly, readPly},
                                                           {".stl", screenStl, readStl}});

const ModelFormat* modelFormatOf(const std::filesystem::path& path) {
    return findBy(kModelFormats, extensionOf(path), &ModelFormat::extension);
}

/// Reading gigabytes takes seconds, which a refusal should not.
void screenIfLarge(const std::filesystem::path& path) {
    constexpr std::uintmax_t kLarge = std::uintmax_t{1} << 20U;
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    const ModelFormat* format = modelFormatOf(path);
    if (!error && format != nullptr && size >= kLarge && size <= limits::kFileBytes) {
        if (std::ifstream file(path, std::ios::binary); file) {
            format->screen(file, static_cast<std::size_t>(size), ModelContext(path));
        }
    }
}

}  // namespace

bool isModelFile(const std::filesystem::path& path) {
    return modelFormatOf(path) != nullptr;
}

LoadedModel readModel(const std::filesystem::path& path) {
    screenIfLarge(path);
    try {
        return parseModel(readBytes(path), path);
    } catch (const std::bad_alloc&) {
        ModelContext(path).refuse("there is not enough memory to read the model");
    }
}

LoadedModel parseModel(std::string bytes, const std::filesystem::path& path) {
    ModelContext context(path);
    const ModelFormat* format = modelFormatOf(path);
    if (format == nullptr) {
        context.refuse("a model must be an .obj, .gltf, .glb, .ply or .stl file");
    }
    Node root = format->read(std::move(bytes), context);
    return {std::move(root), context.files()};
}

}  // namespace shadelab
