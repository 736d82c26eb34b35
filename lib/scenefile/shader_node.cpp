#include "scenefile/shader_node.hpp"

#include "core/path.hpp"
#include "core/ranges.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "io/images/texture_file.hpp"
#include "scenefile/values.hpp"

namespace shadelab {
namespace {

// A file, or an object that also says how to sample it.
Channel readSceneChannel(const JsonField& field, const std::filesystem::path& folder) {
    const bool isObject = field.is(JsonTree::Kind::Object);
    const std::optional<JsonField> file = isObject ? field.find("file") : field;
    if (!file) {
        field.refuse("a channel needs a \"file\"");
    }
    const std::string& source = file->text();
    Channel channel = readOnBehalfOf(*file, [&] { return loadChannel(source, folder); });
    if (isObject) {
        schema::readKeys(field, channel, {"file"});
    }
    return channel;
}

std::vector<float> readUniformValue(const JsonField& field) {
    std::vector<float> values;
    for (const JsonField& part : field.is(JsonTree::Kind::List) ? field.elements() : std::vector{field}) {
        values.push_back(part.is(JsonTree::Kind::Boolean) ? static_cast<float>(part.boolean())
                                                          : static_cast<float>(part.number()));
    }
    if (values.empty()) {
        field.refuse("a uniform takes at least one number");
    }
    return values;
}

}  // namespace

ShaderNode readShaderNode(const JsonField& field, const std::filesystem::path& folder) {
    field.allowKeys({"file", "channels", "mouse", "uniforms"});
    ShaderNode node;
    if (const std::optional<JsonField> file = field.find("file")) {
        const std::string& source = file->text();
        readOnBehalfOf(*file, [&] {
            node.effect =
                loadEffect(source.starts_with(kBuiltInPrefix) ? source : toUtf8(locateFile(source, folder)));
        });
    }
    schema::readKey(field, "mouse", node.mouse);
    if (const std::optional<JsonField> channels = field.find("channels")) {
        for (const JsonField& channel : channels->members()) {
            node.channels[channel.key()] = readSceneChannel(channel, folder);
        }
    }
    if (const std::optional<JsonField> uniforms = field.find("uniforms")) {
        for (const JsonField& uniform : uniforms->members()) {
            if (uniform.is(JsonTree::Kind::Text) && uniform.text().starts_with('@')) {
                node.bindings[uniform.key()] = uniform.text();
            } else {
                node.uniforms[uniform.key()] = readUniformValue(uniform);
            }
        }
    }
    return node;
}

void addInputsFromFile(const std::filesystem::path& path, ShaderNode& node) {
    const std::string name = toUtf8(path);
    const JsonTree tree = parseJsonTree(readText(path), name);
    const JsonField root(tree, name);
    root.allowKeys({"channels", "mouse", "uniforms"});
    const ShaderNode given = readShaderNode(root, path.parent_path());
    node.mouse = root.find("mouse") ? given.mouse : node.mouse;
    addInputs(given, node);
}

JsonTree shaderNodeJson(const ShaderNode& node,
                        const std::function<JsonTree(const std::string&)>& reference) {
    JsonTree object{JsonTree::Kind::Object};
    if (node.effect) {
        object.add("file", reference(node.effect->source));
    }
    JsonTree channels{JsonTree::Kind::Object};
    for (const auto& [name, channel] : node.channels) {
        JsonTree sampling = schema::changedKeys(channel, Channel());
        const JsonTree file = channel.kind == Channel::Kind::Scene
                                  ? JsonTree{.kind = JsonTree::Kind::Text, .text = channel.source}
                                  : reference(channel.source);
        sampling.add("file", file);
        channels.add(name, sampling.children.size() == 1 ? file : sampling);
    }
    schema::addIfAny(object, "channels", std::move(channels));
    schema::addIfChanged(object, "mouse", node.mouse, glm::vec2(0));
    JsonTree uniforms{JsonTree::Kind::Object};
    for (const auto& [name, values] : node.uniforms) {
        const JsonTree list{.kind = JsonTree::Kind::List, .children = mapped(values, schema::floatJson)};
        uniforms.add(name, values.size() == 1 ? list.children.front() : list);
    }
    for (const auto& [name, source] : node.bindings) {
        uniforms.add(name, {.kind = JsonTree::Kind::Text, .text = source});
    }
    schema::addIfAny(object, "uniforms", std::move(uniforms));
    return object;
}

std::vector<std::filesystem::path> filesOf(const ShaderNode& node) {
    std::vector<std::filesystem::path> files =
        node.effect ? node.effect->files : std::vector<std::filesystem::path>();
    for (const auto& [name, channel] : node.channels) {
        if (!channel.source.starts_with(kBuiltInPrefix) && channel.kind != Channel::Kind::Scene) {
            files.push_back(pathFromUtf8(channel.source));
        }
    }
    return files;
}

}  // namespace shadelab
