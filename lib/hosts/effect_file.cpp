#include "hosts/effect_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/foreign_formats.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/images/jpeg_depth.hpp"
#include "io/images/panorama_file.hpp"
#include "io/images/texture_file.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kBuiltInShaderFolder = "data/shaders/";

// The table of hosts. A file belongs to the first that recognises it.
std::vector<Host> allHosts() {
    return {retroArchHost(), vsCodeHost(), glslViewerHost(), webModuleHost(), shadertoyHost()};
}

Host hostOf(const HostFile& file) {
    std::vector<std::string> known;
    for (const Host& host : allHosts()) {
        if (host.recognises(file)) {
            return host;
        }
        if (std::ranges::count(known, host.files) == 0) {
            known.emplace_back(host.files);
        }
    }
    throw InputError(fmt::format("{}: not a shader, which is {}", file.name, join(known, ", or ")));
}

}  // namespace

HostFile openHostFile(std::string_view source) {
    if (!source.starts_with(kBuiltInPrefix)) {
        const std::filesystem::path path = pathFromUtf8(source);
        // A module holds its textures too, so it may be larger than any shader.
        return {toUtf8(path), extensionOf(path) == ".js" ? readText(path) : readShaderText(path),
                path.parent_path(), toUtf8(absolutePath(path))};
    }
    const std::string_view name = source.substr(kBuiltInPrefix.size());
    for (const EmbeddedFile& file : embeddedFiles()) {
        if (file.name.starts_with(fmt::format("{}{}.", kBuiltInShaderFolder, name))) {
            return {toUtf8(pathFromUtf8(file.name).filename()),
                    std::string(file.content),
                    {},
                    std::string(source)};
        }
    }
    throw InputError(
        fmt::format("unknown built-in shader \"{}\"{}", name, suggest(name, builtInShaderNames())));
}

bool isEffect(const HostFile& file) {
    return std::ranges::any_of(allHosts(), [&](const Host& host) { return host.recognises(file); });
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

std::shared_ptr<const Effect> readEffect(const HostFile& file) {
    Effect effect{file.name, file.source};
    if (!file.source.empty() && !file.source.starts_with(kBuiltInPrefix)) {
        effect.files = {pathFromUtf8(file.source)};
    }
    refuseForeignFormat(file);
    hostOf(file).read(file, effect);
    return std::make_shared<const Effect>(std::move(effect));
}

std::shared_ptr<const Effect> loadEffect(std::string_view source) {
    return readEffect(openHostFile(source));
}

void saveEffect(const Effect& effect, const std::filesystem::path& path, const FileSink& sink) {
    const HostFile original = openHostFile(effect.source);
    hostOf(original).write(effect, original, path, sink);
}

Channel loadChannel(std::string_view source, const std::filesystem::path& folder) {
    if (source.starts_with(kBuiltInPrefix)) {
        return builtInChannel(source.substr(kBuiltInPrefix.size()));
    }
    const std::filesystem::path path = locateFile(source, folder);
    if (source.starts_with('@') && !std::filesystem::exists(path)) {
        return {.kind = Channel::Kind::Scene, .source = std::string(source)};
    }
    if (isPanoramaFile(path)) {
        return floatChannel({decodePanorama(readBytes(path), toUtf8(path))}, toUtf8(path));
    }
    const std::string bytes = readBytes(path);
    Channel channel{.image = std::make_shared<const Image>(decodeImage(bytes, toUtf8(path))),
                    .source = toUtf8(path)};
    if (const std::optional<std::string_view> depth = depthMapInJpeg(bytes)) {
        try {
            channel.depth =
                std::make_shared<const Image>(decodeImage(*depth, channel.source + ": its depth map"));
        } catch (const InputError& error) {
            warn(error.what());
        }
    }
    return channel;
}

}  // namespace shadelab
