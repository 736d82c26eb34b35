// The lab's own shader.js. Beside the passes that it runs, it holds the effect and the options that they were
// planned from. export/web/shader_module.cpp writes it.
#include "hosts/web_module.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "hosts/host.hpp"
#include "io/images/image_file.hpp"
#include "io/json_tree.hpp"
#include "io/models/gltf/uri.hpp"
#include "scene/channel_patterns.hpp"

namespace shadelab {
namespace {

JsonField requiredMember(const JsonField& object, std::string_view key) {
    const std::optional<JsonField> member = object.find(key);
    if (!member) {
        object.refuse(fmt::format("\"{}\" is missing", key));
    }
    return *member;
}

template <typename Enum, std::size_t Count>
Enum enumNamedBy(const JsonField& field, const std::array<const char*, Count>& names) {
    return static_cast<Enum>(field.choice({names.begin(), names.end()}));
}

AxisRule readAxisRule(const JsonField& rule) {
    constexpr NumberRange kTexels{-limits::kOutputSide, limits::kOutputSide};
    return {
        .source = enumNamedBy<AxisRule::Source>(requiredMember(rule, "source"), web_module::kLengthSources),
        .scale = requiredMember(rule, "scale").number({0, limits::kOutputSide}),
        .rounding = enumNamedBy<AxisRule::Rounding>(requiredMember(rule, "rounding"), web_module::kRoundings),
        .trim = requiredMember(rule, "trim").integer(kTexels),
        .multiple = requiredMember(rule, "multiple").integer(kTexels),
        .padding = requiredMember(rule, "padding").integer(kTexels),
        .addsSource = requiredMember(rule, "adds_source").boolean()};
}

class ModuleReader {
public:
    ModuleReader(const JsonField& data, const HostFile& file)
        : store_(requiredMember(data, "store").elements()), file_(file) {}

    EffectPass readPass(const JsonField& field) {
        const std::string& name = requiredMember(field, "name").text();
        const std::string place = fmt::format("{}: {}", file_.name, name);
        EffectPass pass{.name = name, .fragment = {place, requiredMember(field, "fragment").text()}};
        for (const JsonField& input : requiredMember(field, "inputs").members()) {
            pass.inputs[input.key()] = readChannel(input);
        }
        if (const std::optional<JsonField> vertex = field.find("vertex")) {
            pass.vertex = {place + ", vertex", vertex->text()};
        }
        if (const std::optional<JsonField> width = field.find("width_rule")) {
            pass.size = {readAxisRule(*width), readAxisRule(requiredMember(field, "height_rule"))};
            pass.sizingInput = requiredMember(field, "sizing_input").text();
        }
        if (const std::optional<JsonField> format = field.find("format")) {
            pass.format = enumNamedBy<TargetFormat>(*format, web_module::kFormats);
        }
        pass.role = field.find("cube") ? EffectPass::Role::Cube : pass.role;
        pass.clears = field.find("clears").has_value();
        return pass;
    }

private:
    Channel readChannel(const JsonField& field) {
        constexpr int kMostPassesOrFrames = 64;
        Channel channel;
        if (const std::optional<JsonField> name = field.find("builtin")) {
            channel = readOnBehalfOf(*name, [&] { return builtInChannel(name->text()); });
        } else if (const std::optional<JsonField> place = field.find("image")) {
            channel = readImageAt(*place);
        } else {
            channel.kind = Channel::Kind::Buffer;
            channel.pass = requiredMember(field, "pass").integer({0, kMostPassesOrFrames});
            channel.framesAgo = requiredMember(field, "frames_ago").integer({0, kMostPassesOrFrames});
        }
        if (const std::optional<JsonField> filter = field.find("filter")) {
            channel.filter = enumNamedBy<Channel::Filter>(*filter, web_module::kFilters);
        }
        if (const std::optional<JsonField> wrap = field.find("wrap")) {
            channel.wrap = enumNamedBy<Wrap>(*wrap, web_module::kWraps);
        }
        channel.flips = requiredMember(field, "flip").boolean();
        channel.encoding = requiredMember(field, "srgb").boolean() ? Encoding::Srgb : Encoding::Linear;
        return channel;
    }

    Channel readImageAt(const JsonField& place) {
        const int index = place.integer({0, static_cast<double>(store_.size()) - 1});
        std::shared_ptr<const Image>& image = images_[index];
        if (!image) {
            const std::optional<std::string> png = decodeDataUri("data:;base64," + store_[index].text());
            if (!png) {
                store_[index].refuse("an image is not in base64");
            }
            image = std::make_shared<const Image>(decodeImage(*png, file_.name));
        }
        return {.image = image, .source = fmt::format("{}#{}", file_.source, index)};
    }

    std::vector<JsonField> store_;
    const HostFile& file_;
    std::map<int, std::shared_ptr<const Image>> images_;
};

bool isScriptFile(const HostFile& file) {
    return extensionOf(pathFromUtf8(file.name)) == ".js";
}

void readModule(const HostFile& file, Effect& effect) {
    const std::size_t start = file.text.rfind(web_module::kDataStart);
    const std::size_t end = file.text.find(web_module::kDataEnd, start);
    if (end == std::string::npos) {
        throw InputError(file.name +
                         ": the only script that the lab reads is a shader.js as --host webgl wrote it");
    }
    const std::size_t first = start + web_module::kDataStart.size() - 1;
    const JsonTree tree = parseJsonTree(
        std::string_view(file.text).substr(first, end + web_module::kDataEnd.size() - first), file.name);
    const JsonField data(tree, file.name);
    if (const JsonField version = requiredMember(data, "version"); version.number() != 1) {
        version.refuse("this release reads only version 1");
    }
    const JsonField held = requiredMember(data, "effect");
    effect.description = requiredMember(held, "description").text();
    effect.options = requiredMember(held, "options").text();
    effect.isOpaque = requiredMember(held, "opaque").boolean();
    effect.listsAllInputs = true;
    ModuleReader reader(data, file);
    for (const JsonField& pass : requiredMember(held, "passes").elements()) {
        effect.passes.push_back(reader.readPass(pass));
    }
    if (effect.passes.empty()) {
        held.refuse("there is no pass");
    }
}

void refuseEditedModule(const Effect& /*effect*/, const HostFile& original,
                        const std::filesystem::path& /*path*/, const FileSink& /*sink*/) {
    throw InputError(
        original.name +
        " is generated, so edits are not written into it; tune the shader that it was made from");
}

}  // namespace

Host webModuleHost() {
    return {"the lab's own shader.js", isScriptFile, readModule, refuseEditedModule};
}

}  // namespace shadelab
