#include "hosts/shadertoy/tabs.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shadelab::shadertoy {

std::optional<JsonField> shaderObjectIn(const JsonField& root) {
    const bool isList = root.is(JsonTree::Kind::List) && !root.elements().empty();
    JsonField object = isList ? root.elements().front() : root;
    if (object.is(JsonTree::Kind::Object) && object.find("Shader")) {
        object = *object.find("Shader");
    }
    return object.is(JsonTree::Kind::Object) && object.find("renderpass") ? std::optional(object)
                                                                          : std::nullopt;
}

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

char letterOfId(std::string_view id) {
    const auto* found = std::find(kBufferIds.begin(), kBufferIds.end(), id);
    return found == kBufferIds.end() ? '\0' : static_cast<char>('A' + (found - kBufferIds.begin()) % 4);
}

std::vector<Tab> drawingTabsIn(const JsonField& list) {
    std::vector<Tab> tabs;
    const std::vector<JsonField> fields = list.elements();
    for (std::size_t position = 0; position < fields.size(); ++position) {
        const JsonField& field = fields[position];
        const std::string type = textUnder(field, {"type"});
        const std::string name = textUnder(field, {"name"});
        if (type == "image" || type == "cubemap") {
            tabs.push_back({field, position, type == "image" ? kImageLetter : kCubeLetter});
        } else if (type == "buffer") {
            const std::vector<JsonField> outputs = listUnder(field, "outputs");
            const std::string id = outputs.empty() ? "" : textUnder(outputs.front(), {"id"});
            const bool isLettered = name.starts_with("Buf") && name.back() >= 'A' && name.back() <= 'D';
            char letter = isLettered ? name.back() : std::max(letterOfId(id), 'A');
            while (letter < 'D' && std::ranges::count(tabs, letter, &Tab::letter) > 0) {
                ++letter;
            }
            tabs.push_back({field, position, letter, id});
        } else if (type != "common" && type != "sound") {
            field.refuse(fmt::format("unknown type of pass \"{}\"", type));
        }
    }
    std::ranges::stable_sort(tabs, {}, &Tab::letter);
    const auto cubes = std::ranges::count(tabs, kCubeLetter, &Tab::letter);
    if (std::ranges::count(tabs, kImageLetter, &Tab::letter) != 1 || cubes > 1 ||
        std::ssize(tabs) - cubes > 5) {
        list.refuse("a shader has one pass of type \"image\", and at most four buffers and one cube map");
    }
    return tabs;
}

bool holdsRenderPasses(const HostFile& file) {
    // The search spares every scene file a second parse.
    if (file.text.find("\"renderpass\"") == std::string::npos) {
        return false;
    }
    const JsonTree tree = parseJsonTree(file.text, file.name);
    return shaderObjectIn(JsonField(tree, file.name)).has_value();
}

}  // namespace shadelab::shadertoy
