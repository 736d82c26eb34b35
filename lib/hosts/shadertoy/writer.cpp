#include <fmt/core.h>
#include "hosts/shadertoy.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/shadertoy/tabs.hpp"
#include "io/files.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab {

using shadertoy::drawingTabsIn, shadertoy::holdsRenderPasses, shadertoy::kBufferIds, shadertoy::listUnder,
    shadertoy::readTabs, shadertoy::shaderObjectIn, shadertoy::Tab, shadertoy::textUnder;

namespace {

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

std::string shadertoyJson(const Effect& effect, const HostFile& original) {
    constexpr std::string_view kEmptyShader =
        R"({"ver": "0.1", "info": {}, "renderpass": [{"type": "image"}]})";
    if (effect.passes.size() > kBufferIds.size() / 2 + (hasCubePass(effect) ? 2 : 1)) {
        throw InputError(fmt::format("Shadertoy has no tab for each of {} passes", effect.passes.size()));
    }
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
