#include "io/model_file.hpp"

#include <algorithm>
#include <array>
#include <new>

#include "io/files.hpp"
#include "io/models/formats.hpp"

namespace shadelab {
namespace {

struct ModelFormat {
    std::string_view extension;
    Node (*read)(std::string bytes, ModelContext& context);
};

constexpr auto kModelFormats = std::to_array<ModelFormat>(
    {{".obj", readObj}, {".gltf", readGltf}, {".glb", readGltf}, {".ply", readPly}, {".stl", readStl}});

const ModelFormat* modelFormatOf(const std::filesystem::path& path) {
    const auto found =
        std::find_if(kModelFormats.begin(), kModelFormats.end(),
                     [&](const ModelFormat& format) { return format.extension == extensionOf(path); });
    return found == kModelFormats.end() ? nullptr : &*found;
}

}  // namespace

bool isModelFile(const std::filesystem::path& path) {
    return modelFormatOf(path) != nullptr;
}

LoadedModel readModel(const std::filesystem::path& path) {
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
