// Shadertoy has two spellings: its API writes "ctype" and "src", and its editor's export "type" and
// "filepath".
#include "hosts/shadertoy.hpp"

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

// Of the buffers A to D in the API's spelling, and then in the editor's.
constexpr std::array<std::string_view, 8> kBufferIds = {"257",    "258",    "259",    "260",
                                                        "4dXGR8", "XsXGR8", "4sXGR8", "XdfGR8"};

// The letter of the buffer that has this id on the site, or 0.
char letterOfId(std::string_view id) {
    const auto* found = std::find(kBufferIds.begin(), kBufferIds.end(), id);
    return found == kBufferIds.end() ? '\0' : static_cast<char>('A' + (found - kBufferIds.begin()) % 4);
}

constexpr char kImageLetter = 'Z';

/// An element of "renderpass" that draws.
struct Tab {
    JsonField field;
    std::size_t position = 0;
    char letter = kImageLetter;
    std::string id;

    [[nodiscard]] std::string name() const {
        return letter == kImageLetter ? "Image" : fmt::format("Buffer {}", letter);
    }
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
            const std::string name = tab.name();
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

JsonTree jsonText(std::string text) {
    return {.kind = JsonTree::Kind::Text, .text = std::move(text)};
}

void setMember(JsonTree& object, std::string_view key, JsonTree value) {
    value.key = key;
    if (JsonTree* member = memberOf(object, key)) {
        *member = std::move(value);
    } else {
        object.children.push_back(std::move(value));
    }
}

bool isImageFile(const Channel& channel) {
    return channel.kind != Channel::Kind::Buffer && !channel.source.starts_with(kBuiltInPrefix);
}

/// Makes tabs anew, for an effect that has other passes than its file.
class TabBuilder {
public:
    TabBuilder(const Effect& effect, const JsonTree& list, bool isFromApi)
        : effect_(effect), list_(list), isFromApi_(isFromApi) {}

    // The site lists Image first, and runs the buffers in the order of the list.
    [[nodiscard]] JsonTree build() const {
        JsonTree list = list_;
        list.children = {tabFor(effect_.passes.size() - 1)};
        for (std::size_t pass = 0; pass + 1 < effect_.passes.size(); ++pass) {
            list.children.push_back(tabFor(pass));
        }
        std::ranges::copy_if(list_.children, std::back_inserter(list.children), [&](const JsonTree& tab) {
            const std::string type = textUnder(JsonField(tab, effect_.name), {"type"});
            return type != "image" && type != "buffer";
        });
        return list;
    }

private:
    [[nodiscard]] std::string idOf(std::size_t pass) const {
        if (pass + 1 == effect_.passes.size()) {
            return isFromApi_ ? "37" : R"("4dfGRr")";
        }
        return isFromApi_ ? std::string(kBufferIds.at(pass))
                          : fmt::format(R"("{}")", kBufferIds.at(4 + pass));
    }

    /// The input in the file's own words, if the pass comes from a tab that has it.
    [[nodiscard]] const JsonTree* originalInput(const EffectPass& pass, const std::string& number) const {
        for (const Tab& tab : drawingTabsIn(JsonField(list_, effect_.name))) {
            const JsonTree* inputs = findBy(list_.children[tab.position].children, "inputs", &JsonTree::key);
            if (inputs == nullptr || !pass.fragment.name.ends_with(": " + tab.name())) {
                continue;
            }
            for (const JsonTree& input : inputs->children) {
                if (textUnder(JsonField(input, effect_.name), {"channel"}) == number) {
                    return &input;
                }
            }
        }
        return nullptr;
    }

    [[nodiscard]] JsonTree newInput(const std::string& number, const Channel& channel) const {
        const bool isBuffer = channel.kind == Channel::Kind::Buffer;
        const Channel::Filter filter = channel.filter.value_or(Channel::Filter::Mipmap);
        JsonTree input = parseJsonTree(
            fmt::format(R"({{"channel": {}, "id": {}, "{}": "{}", "published": 1, "sampler": {{"filter": "{}",
                             "wrap": "{}", "vflip": "{}", "srgb": "{}", "internal": "byte"}}}})",
                        number, isBuffer ? idOf(channel.pass) : R"("")", isFromApi_ ? "ctype" : "type",
                        isBuffer ? "buffer" : "texture",
                        filter == Channel::Filter::Nearest  ? "nearest"
                        : filter == Channel::Filter::Linear ? "linear"
                                                            : "mipmap",
                        channel.wrap == Wrap::Clamp ? "clamp" : "repeat", channel.flips,
                        channel.encoding == Encoding::Srgb),
            effect_.name);
        input.add(isFromApi_ ? "src" : "filepath",
                  jsonText(isBuffer               ? fmt::format("/media/previz/buffer0{}.png", channel.pass)
                           : isImageFile(channel) ? toUtf8(pathFromUtf8(channel.source).filename())
                                                  : channel.source));
        return input;
    }

    [[nodiscard]] JsonTree tabFor(std::size_t index) const {
        const EffectPass& pass = effect_.passes[index];
        const bool isImage = index + 1 == effect_.passes.size();
        JsonTree tab = parseJsonTree(
            fmt::format(R"({{"name": "{}", "type": "{}", "description": "", "inputs": [],
                             "outputs": [{{"channel": 0, "id": {}}}]}})",
                        isImage ? "Image" : fmt::format("Buffer {:c}", static_cast<char>('A' + index)),
                        isImage ? "image" : "buffer", idOf(index)),
            effect_.name);
        for (const auto& [number, channel] : pass.inputs) {
            const JsonTree* original =
                channel.kind == Channel::Kind::Buffer ? nullptr : originalInput(pass, number);
            // A buffer that had no tab read black, and its letter may now be taken.
            if (original == nullptr ||
                textUnder(JsonField(*original, effect_.name), {"ctype", "type"}) != "buffer") {
                memberOf(tab, "inputs")
                    ->children.push_back(original != nullptr ? *original : newInput(number, channel));
            }
        }
        tab.add("code", jsonText(pass.fragment.text));
        return tab;
    }

    const Effect& effect_;
    const JsonTree& list_;
    bool isFromApi_;
};

void writeTabs(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
               const FileSink& sink) {
    sink(path, shadertoyJson(effect, original));
    std::map<std::filesystem::path, std::string> images;  // By their names beside the file.
    for (const EffectPass& pass : effect.passes) {
        for (const auto& [number, channel] : pass.inputs) {
            const std::filesystem::path name = pathFromUtf8(channel.source).filename();
            if (isImageFile(channel) &&
                images.try_emplace(name, channel.source).first->second != channel.source) {
                throw InputError(
                    fmt::format("{} reads two images that are named {}", effect.name, toUtf8(name)));
            }
        }
    }
    for (const auto& [name, source] : images) {
        sink(path.parent_path() / name, readBytes(pathFromUtf8(source)));
    }
}

}  // namespace

bool hasCubeTab(const HostFile& file) {
    if (!holdsRenderPasses(file)) {
        return false;
    }
    const JsonTree tree = parseJsonTree(file.text, file.name);
    return std::ranges::any_of(listUnder(*shaderObjectIn(JsonField(tree, file.name)), "renderpass"),
                               [](const JsonField& tab) { return textUnder(tab, {"type"}) == "cubemap"; });
}

std::string shadertoyJson(const Effect& effect, const HostFile& original) {
    constexpr std::string_view kEmptyShader =
        R"({"ver": "0.1", "info": {}, "renderpass": [{"type": "image"}]})";
    const bool isOwn = holdsRenderPasses(original);
    JsonTree tree = parseJsonTree(isOwn ? original.text : kEmptyShader, original.name);
    JsonTree& first = tree.kind == JsonTree::Kind::List ? tree.children.front() : tree;
    JsonTree* wrapped = memberOf(first, "Shader");
    JsonTree& list = *memberOf(wrapped != nullptr ? *wrapped : first, "renderpass");
    if (!isOwn) {
        memberOf(tree, "info")->add("name", jsonText(effect.description));
    }
    // Each pass goes to the position that it was read from, if it has one.
    if (const std::vector<Tab> tabs = drawingTabsIn(JsonField(list, original.name));
        isOwn && tabs.size() == effect.passes.size()) {
        for (std::size_t pass = 0; pass < tabs.size(); ++pass) {
            setMember(list.children[tabs[pass].position], "code",
                      jsonText(effect.passes[pass].fragment.text));
        }
    } else {
        list = TabBuilder(effect, list, wrapped != nullptr).build();
    }
    // Several Common tabs were read as one.
    std::string common = effect.common.text;
    for (JsonTree& tab : list.children) {
        if (textUnder(JsonField(tab, original.name), {"type"}) == "common") {
            setMember(tab, "code", jsonText(std::exchange(common, "")));
        }
    }
    if (!common.empty()) {
        list.children.push_back(parseJsonTree(
            R"({"name": "Common", "type": "common", "description": "", "inputs": [], "outputs": []})",
            original.name));
        list.children.back().add("code", jsonText(common));
    }
    return formatJsonTree(tree);
}

Host shadertoyHost() {
    return {"Shadertoy's JSON with a \"renderpass\"", holdsRenderPasses, readTabs, writeTabs};
}

}  // namespace shadelab
