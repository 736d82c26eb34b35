#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/shadertoy/tabs.hpp"
#include "io/files.hpp"
#include "io/images/texture_file.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab::shadertoy {
namespace {

class TabReader {
public:
    TabReader(const JsonField& list, std::filesystem::path folder, Effect& effect)
        : tabs_(drawingTabsIn(list)), folder_(std::move(folder)), effect_(effect) {}

    void addPasses() {
        for (const Tab& tab : tabs_) {
            const std::string name = tab.name();
            EffectPass pass{name, {effect_.name + ": " + name, textUnder(tab.field, {"code"})}};
            if (tab.letter == kCubeLetter) {
                constexpr int kCubeSide = 1024;
                pass.role = EffectPass::Role::Cube;
                pass.size = SizeRule::absolute({kCubeSide, kCubeSide});
                pass.format = TargetFormat::Rgba16f;
            }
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
        const std::string id = textUnder(input, {"id"});
        const auto cube = std::ranges::find(tabs_, kCubeLetter, &Tab::letter);
        const bool isCubeTab = type == "cubemap" && cube != tabs_.end() &&
                               (id == "41" || id == "4dX3Rr" || file.ends_with("cubemap00.png"));
        Channel channel = isCubeTab          ? channelOfTab(cube)
                          : type == "buffer" ? bufferChannel(id, file)
                                             : mediaChannel(type, file);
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
            // The site stores "srgb" too, but never decodes a texture.
            if (type == "texture") {
                channel.flips = textUnder(*sampler, {"vflip"}) != "false";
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
        return channelOfTab(found);
    }

    Channel channelOfTab(std::vector<Tab>::iterator tab) {
        const auto pass = static_cast<std::size_t>(tab - tabs_.begin());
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

}  // namespace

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
        if (textUnder(field, {"type"}) == "common") {
            effect.common.text += textUnder(field, {"code"});
        }
    }
    TabReader(list, file.folder, effect).addPasses();
}

}  // namespace shadelab::shadertoy
