// Shadertoy has two spellings: its API writes "ctype" and "src", and its editor's export "type" and
// "filepath".
#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "io/images/texture_file.hpp"
#include "io/shaders/shader_file.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab {
namespace {

std::optional<JsonField> shaderObjectIn(const JsonField& root) {
    const bool isList = root.is(JsonTree::Kind::List) && !root.elements().empty();
    JsonField object = isList ? root.elements().front() : root;
    if (object.is(JsonTree::Kind::Object) && object.find("Shader")) {
        object = *object.find("Shader");
    }
    return object.is(JsonTree::Kind::Object) && object.find("renderpass") ? std::optional(object)
                                                                          : std::nullopt;
}

// The first of the keys that is there. The site writes some values as text in one place and not in another.
std::string textUnder(const JsonField& object, std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : keys) {
        const std::optional<JsonField> field = object.find(key);
        if (field && !field->is(JsonTree::Kind::Null)) {
            return field->is(JsonTree::Kind::Boolean)  ? fmt::format("{}", field->boolean())
                   : field->is(JsonTree::Kind::Number) ? fmt::format("{}", field->number())
                                                       : field->text();
        }
    }
    return "";
}

std::vector<JsonField> listUnder(const JsonField& object, std::string_view key) {
    const std::optional<JsonField> list = object.find(key);
    return list && !list->is(JsonTree::Kind::Null) ? list->elements() : std::vector<JsonField>();
}

// The letter of the buffer that has this id on the site, or 0.
char letterOfId(std::string_view id) {
    constexpr std::array<std::string_view, 8> kIds = {"257",    "258",    "259",    "260",
                                                      "4dXGR8", "XsXGR8", "4sXGR8", "XdfGR8"};
    const auto* found = std::find(kIds.begin(), kIds.end(), id);
    return found == kIds.end() ? '\0' : static_cast<char>('A' + (found - kIds.begin()) % 4);
}

// One that a comment or a false #if holds counts too, which only keeps its buffer exact.
bool hasDiscard(std::string_view code) {
    constexpr std::string_view kKeyword = "discard";
    for (std::size_t at = code.find(kKeyword); at != std::string_view::npos;
         at = code.find(kKeyword, at + 1)) {
        const std::size_t next = code.find_first_not_of(" \t", at + kKeyword.size());
        if (next == std::string_view::npos || code[next] == ';' || code[next] == '\n') {
            return true;
        }
    }
    return false;
}

class ShadertoyReader {
public:
    ShadertoyReader(std::filesystem::path folder, ImageShader& shader)
        : folder_(std::move(folder)), shader_(shader) {}

    void read(const JsonField& list) {
        for (const JsonField& field : list.elements()) {
            readPass(field);
        }
        std::stable_sort(passes_.begin(), passes_.end(),
                         [](const Pass& a, const Pass& b) { return a.letter < b.letter; });
        const auto images = std::count_if(passes_.begin(), passes_.end(),
                                          [](const Pass& pass) { return pass.letter == kImage; });
        if (images != 1 || passes_.size() > 5) {
            list.refuse("a shader has one pass of type \"image\", and at most four buffers");
        }
        for (const Pass& pass : passes_) {
            ShaderTab tab{pass.letter == kImage ? "Image" : fmt::format("Buffer {}", pass.letter),
                          textUnder(pass.field, {"code"})};
            for (const JsonField& input : listUnder(pass.field, "inputs")) {
                const std::optional<JsonField> channel = input.find("channel");
                if (!channel) {
                    input.refuse("an input needs a \"channel\"");
                }
                tab.channels.at(channel->integer({0, 3})) = readChannel(input);
            }
            tab.discards = hasDiscard(tab.code) || hasDiscard(shader_.common);
            shader_.tabs.push_back(std::move(tab));
        }
    }

private:
    static constexpr char kImage = 'Z';

    struct Pass {
        JsonField field;
        char letter = kImage;
        std::string id;
    };

    void readPass(const JsonField& field) {
        const std::string type = textUnder(field, {"type"});
        const std::string name = textUnder(field, {"name"});
        if (type == "common") {
            shader_.common += textUnder(field, {"code"});
        } else if (type == "image") {
            passes_.push_back({field});
        } else if (type == "buffer") {
            const std::vector<JsonField> outputs = listUnder(field, "outputs");
            const std::string id = outputs.empty() ? "" : textUnder(outputs.front(), {"id"});
            const bool isLettered = name.starts_with("Buf") && name.back() >= 'A' && name.back() <= 'D';
            char letter = isLettered ? name.back() : std::max(letterOfId(id), 'A');
            while (letter < 'D' && std::any_of(passes_.begin(), passes_.end(),
                                               [&](const Pass& pass) { return pass.letter == letter; })) {
                ++letter;
            }
            passes_.push_back({field, letter, id});
        } else if (type == "cubemap") {
            warn(shader_.name + ": the tab Cube A is skipped");
        } else if (type != "sound") {
            field.refuse(fmt::format("unknown type of pass \"{}\"", type));
        }
    }

    Channel readChannel(const JsonField& input) {
        const std::string type = textUnder(input, {"ctype", "type"});
        const std::string file = textUnder(input, {"src", "filepath"});
        Channel channel =
            type == "buffer" ? bufferChannel(textUnder(input, {"id"}), file) : mediaChannel(type, file);
        if (const std::optional<JsonField> sampler = input.find("sampler")) {
            const std::string filter = textUnder(*sampler, {"filter"});
            const std::string wrap = textUnder(*sampler, {"wrap"});
            if (!filter.empty()) {
                channel.filter = filter == "nearest"  ? Channel::Filter::Nearest
                                 : filter == "linear" ? Channel::Filter::Linear
                                                      : Channel::Filter::Mipmap;
            }
            if (!wrap.empty()) {
                channel.wrap = wrap == "clamp" ? Wrap::Clamp : Wrap::Repeat;
            }
            if (type == "texture") {
                channel.flips = textUnder(*sampler, {"vflip"}) != "false";
                channel.encoding =
                    textUnder(*sampler, {"srgb"}) == "true" ? Encoding::Srgb : Encoding::Linear;
            }
        }
        return channel;
    }

    Channel bufferChannel(const std::string& id, const std::string& file) {
        const std::size_t number = file.find("buffer0");
        const char letter =
            number != std::string::npos ? static_cast<char>(file[number + 7] - '0' + 'A') : letterOfId(id);
        auto found = std::find_if(passes_.begin(), passes_.end(),
                                  [&](const Pass& pass) { return !id.empty() && pass.id == id; });
        if (found == passes_.end()) {
            found = std::find_if(passes_.begin(), passes_.end() - 1,
                                 [&](const Pass& pass) { return pass.letter == letter; });
        }
        if (found->letter == kImage) {
            return standIn("black", "a buffer that has no tab");
        }
        return {.kind = Channel::Kind::Buffer,
                .tab = static_cast<std::size_t>(found - passes_.begin()),
                .filter = Channel::Filter::Linear,
                .wrap = Wrap::Clamp};
    }

    Channel mediaChannel(const std::string& type, const std::string& file) {
        if (type == "texture" && file.starts_with(kBuiltInPrefix)) {
            return loadChannel(file);
        }
        if (type == "texture") {
            // The site's paths start with a slash, but do not mean the root of this machine.
            const std::string relative = file.substr(std::min(file.find_first_not_of('/'), file.size()));
            if (const std::optional<std::filesystem::path> found = findReferencedFile(relative, folder_)) {
                shader_.files.push_back(absolutePath(*found));
                return loadChannel(toUtf8(shader_.files.back()));
            }
            // The site keeps its noise as PNG, and its photographs as JPEG.
            return standIn(lowerAscii(file).ends_with(".png") ? "noise" : "stone",
                           fmt::format("the texture {}, which is not beside the file",
                                       relative.substr(relative.rfind('/') + 1)));
        }
        return type == "keyboard"                           ? standIn("keyboard", "the keyboard")
               : type == "cubemap"                          ? standIn("sky", "a cube map")
               : type == "volume"                           ? standIn("volume", "a volume")
               : type.starts_with("music") || type == "mic" ? standIn("music", "music")
                                                            : standIn("stone", "a " + type);
    }

    static Channel standIn(std::string_view pattern, std::string missing) {
        Channel channel = builtInChannel(pattern);
        channel.standsInFor = std::move(missing);
        return channel;
    }

    std::filesystem::path folder_;
    ImageShader& shader_;
    std::vector<Pass> passes_;
};

}  // namespace

bool isShadertoyJson(const JsonTree& tree) {
    return shaderObjectIn(JsonField(tree, "")).has_value();
}

void readShadertoyJson(const JsonTree& tree, const std::filesystem::path& folder, ImageShader& shader) {
    const JsonField root(tree, shader.name);
    const std::optional<JsonField> object = shaderObjectIn(root);
    if (!object) {
        root.refuse("not a shader from Shadertoy, which has a \"renderpass\"");
    }
    if (root.is(JsonTree::Kind::List) && root.elements().size() > 1) {
        warn(fmt::format("{} holds {} shaders, and the first is used", shader.name, root.elements().size()));
    }
    if (const std::optional<JsonField> info = object->find("info")) {
        shader.description = textUnder(*info, {"name"});
    }
    shader.isShadertoyJson = true;
    ShadertoyReader(folder, shader).read(*object->find("renderpass"));
}

}  // namespace shadelab
