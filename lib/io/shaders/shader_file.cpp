#include "io/shaders/shader_file.hpp"

#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/scenes/assets.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kBuiltInShaderFolder = "data/shaders/";

const EmbeddedFile& builtInShaderFile(std::string_view name) {
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name.starts_with(fmt::format("{}{}.", kBuiltInShaderFolder, name))) {
            return file;
        }
    }
    throw InputError(
        fmt::format("unknown built-in shader \"{}\"{}", name, suggest(name, builtInShaderNames())));
}

}  // namespace

bool isFragmentFile(const std::filesystem::path& path) {
    const std::string extension = extensionOf(path);
    return extension == ".glsl" || extension == ".frag" || extension == ".fs";
}

std::vector<std::string> builtInShaderNames() {
    std::vector<std::string> names;
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name.starts_with(kBuiltInShaderFolder)) {
            names.push_back(toUtf8(pathFromUtf8(file.name).stem()));
        }
    }
    return names;
}

std::shared_ptr<const ImageShader> loadImageShader(std::string_view source,
                                                   const std::filesystem::path& folder) {
    ImageShader shader;
    std::filesystem::path path = folder / pathFromUtf8(source);
    std::string text;
    if (source.starts_with(kBuiltInPrefix)) {
        const EmbeddedFile& file = builtInShaderFile(source.substr(kBuiltInPrefix.size()));
        path = pathFromUtf8(file.name).filename();
        text = file.content;
        shader.source = source;
    } else {
        text = readShaderText(path);
        shader.files = {absolutePath(path)};
        shader.source = toUtf8(shader.files.front());
    }
    shader.name = toUtf8(path);
    if (isFragmentFile(path)) {
        shader.description = text.starts_with("//") ? trim(split(text, '\n').front().substr(2)) : "";
        shader.tabs.push_back({"Image", std::move(text)});
    } else {
        readShadertoyJson(parseJsonTree(text, shader.name), path.parent_path(), shader);
    }
    return std::make_shared<const ImageShader>(std::move(shader));
}

std::string imageShaderText(std::string_view source) {
    return source.starts_with(kBuiltInPrefix)
               ? std::string(builtInShaderFile(source.substr(kBuiltInPrefix.size())).content)
               : readShaderText(pathFromUtf8(source));
}

Channel loadChannel(std::string_view source, const std::filesystem::path& folder) {
    if (source.starts_with(kBuiltInPrefix)) {
        return builtInChannel(source.substr(kBuiltInPrefix.size()));
    }
    const std::filesystem::path path = SceneAssets::locate(source, folder);
    return {.image = std::make_shared<const Image>(readImage(path)), .source = toUtf8(path)};
}

}  // namespace shadelab
