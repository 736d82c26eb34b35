// Shadertoy has two spellings: its API writes "ctype" and "src", and its editor's export "type" and
// "filepath".
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "io/images/texture_file.hpp"
#include "io/json_tree.hpp"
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

constexpr char kImageLetter = 'Z';

/// An element of "renderpass" that draws.
struct Tab {
    JsonField field;
    std::size_t position = 0;
    char letter = kImageLetter;
    std::string id;
};

// In the order that they run, which is that of an effect's passes.
std::vector<Tab> drawingTabsIn(const JsonField& list) {
    std::vector<Tab> tabs;
    const std::vector<JsonField> fields = list.elements();
    for (std::size_t position = 0; position < fields.size(); ++position) {
        const JsonField& field = fields[position];
        const std::string type = textUnder(field, {"type"});
        const std::string name = textUnder(field, {"name"});
        if (type == "image") {
            tabs.push_back({field, position});
        } else if (type == "buffer") {
            const std::vector<JsonField> outputs = listUnder(field, "outputs");
            const std::string id = outputs.empty() ? "" : textUnder(outputs.front(), {"id"});
            const bool isLettered = name.starts_with("Buf") && name.back() >= 'A' && name.back() <= 'D';
            char letter = isLettered ? name.back() : std::max(letterOfId(id), 'A');
            while (letter < 'D' && std::ranges::count(tabs, letter, &Tab::letter) > 0) {
                ++letter;
            }
            tabs.push_back({field, position, letter, id});
        } else if (type != "common" && type != "cubemap" && type != "sound") {
            field.refuse(fmt::format("unknown type of pass \"{}\"", type));
        }
    }
    std::ranges::stable_sort(tabs, {}, &Tab::letter);
    if (std::ranges::count(tabs, kImageLetter, &Tab::letter) != 1 || tabs.size() > 5) {
        list.refuse("a shader has one pass of type \"image\", and at most four buffers");
    }
    return tabs;
}

class TabReader {
public:
    TabReader(const JsonField& list, std::filesystem::path folder, Effect& effect)
        : tabs_(drawingTabsIn(list)), folder_(std::move(folder)), effect_(effect) {}

    void addPasses() {
        for (const Tab& tab : tabs_) {
            const std::string name =
                tab.letter == kImageLetter ? "Image" : fmt::format("Buffer {}", tab.letter);
            EffectPass pass{name, {effect_.name + ": " + name, textUnder(tab.field, {"code"})}};
            for (const JsonField& input : listUnder(tab.field, "inputs")) {
                const std::optional<JsonField> channel = input.find("channel");
                if (!channel) {
                    input.refuse("an input needs a \"channel\"");
                }
                pass.inputs[std::to_string(channel->integer({0, 3}))] = readChannel(input);
            }
            effect_.passes.push_back(std::move(pass));
        }
    }

private:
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
        auto found = id.empty() ? tabs_.end() : std::ranges::find(tabs_, id, &Tab::id);
        if (found == tabs_.end()) {
            found = std::ranges::find(tabs_.begin(), tabs_.end() - 1, letter, &Tab::letter);
        }
        if (found->letter == kImageLetter) {
            return placeholderChannel("black", "a buffer that has no tab");
        }
        const auto pass = static_cast<std::size_t>(found - tabs_.begin());
        return {.kind = Channel::Kind::Buffer,
                .pass = pass,
                .framesAgo = pass < effect_.passes.size() ? 0 : 1,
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
                effect_.files.push_back(absolutePath(*found));
                return loadChannel(toUtf8(effect_.files.back()));
            }
            // The site keeps its noise as PNG, and its photographs as JPEG.
            return placeholderChannel(lowerAscii(file).ends_with(".png") ? "noise" : "stone",
                                      fmt::format("the texture {}, which is not beside the file",
                                                  relative.substr(relative.rfind('/') + 1)));
        }
        return type == "keyboard"                           ? placeholderChannel("keyboard", "the keyboard")
               : type == "cubemap"                          ? placeholderChannel("sky", "a cube map")
               : type == "volume"                           ? placeholderChannel("volume", "a volume")
               : type.starts_with("music") || type == "mic" ? placeholderChannel("music", "music")
                                                            : placeholderChannel("stone", "a " + type);
    }

    std::vector<Tab> tabs_;
    std::filesystem::path folder_;
    Effect& effect_;
};

bool holdsRenderPasses(const HostFile& file) {
    // The search spares every scene file a second parse.
    if (file.text.find("\"renderpass\"") == std::string::npos) {
        return false;
    }
    const JsonTree tree = parseJsonTree(file.text, file.name);
    return shaderObjectIn(JsonField(tree, file.name)).has_value();
}

void readTabs(const HostFile& file, Effect& effect) {
    const JsonTree tree = parseJsonTree(file.text, file.name);
    const JsonField root(tree, file.name);
    const JsonField object = *shaderObjectIn(root);
    if (root.is(JsonTree::Kind::List) && root.elements().size() > 1) {
        warn(fmt::format("{} holds {} shaders, and the first is used", file.name, root.elements().size()));
    }
    if (const std::optional<JsonField> info = object.find("info")) {
        effect.description = textUnder(*info, {"name"});
    }
    effect.listsAllInputs = true;
    effect.isOpaque = true;
    effect.common.name = file.name + ": Common";
    const JsonField list = *object.find("renderpass");
    for (const JsonField& field : list.elements()) {
        if (const std::string type = textUnder(field, {"type"}); type == "common") {
            effect.common.text += textUnder(field, {"code"});
        } else if (type == "cubemap") {
            warn(file.name + ": the tab Cube A is skipped");
        }
    }
    TabReader(list, file.folder, effect).addPasses();
}

JsonTree* memberOf(JsonTree& object, std::string_view key) {
    return findBy(object.children, key, &JsonTree::key);
}

// Each pass goes to the position that it was read from, and all else in the file stays as it is.
void writeTabs(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
               const FileSink& sink) {
    JsonTree tree = parseJsonTree(original.text, original.name);
    JsonTree& first = tree.kind == JsonTree::Kind::List ? tree.children.front() : tree;
    JsonTree* wrapped = memberOf(first, "Shader");
    JsonTree& list = *memberOf(wrapped != nullptr ? *wrapped : first, "renderpass");
    const std::vector<Tab> tabs = drawingTabsIn(JsonField(list, original.name));
    if (tabs.size() != effect.passes.size()) {
        throw InputError(original.name + " does not have one tab for each pass");
    }
    const auto setCode = [](JsonTree& tab, std::string text) {
        if (JsonTree* code = memberOf(tab, "code")) {
            code->text = std::move(text);
        }
    };
    for (std::size_t pass = 0; pass < tabs.size(); ++pass) {
        setCode(list.children[tabs[pass].position], effect.passes[pass].fragment.text);
    }
    // Several Common tabs were read as one.
    std::string common = effect.common.text;
    for (JsonTree& tab : list.children) {
        if (textUnder(JsonField(tab, original.name), {"type"}) == "common") {
            setCode(tab, std::exchange(common, ""));
        }
    }
    sink(path, formatJsonTree(tree));
    for (std::size_t texture = 1; texture < effect.files.size(); ++texture) {
        sink(path.parent_path() / effect.files[texture].filename(), readBytes(effect.files[texture]));
    }
}

}  // namespace

Host shadertoyHost() {
    return {"Shadertoy's JSON with a \"renderpass\"", holdsRenderPasses, readTabs, writeTabs};
}

}  // namespace shadelab
