#include "io/json_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"

namespace shadelab {
namespace {

std::string pathToChild(std::string path, const JsonTree& parent, std::size_t index, const std::string& key) {
    constexpr std::size_t kLongest = 160;
    path +=
        parent.kind == JsonTree::Kind::List ? fmt::format("[{}]", index) : (path.empty() ? "" : ".") + key;
    return path.size() > kLongest ? "..." + path.substr(path.size() - kLongest + 3) : path;
}

std::string problemAt(std::string_view file, const std::string& path, std::string_view problem) {
    return fmt::format("{}: {}{}{}", file, path, path.empty() ? "" : ": ", problem);
}

/// Receives nlohmann's parser events, whose names it must keep.
class JsonTreeBuilder {
public:
    JsonTreeBuilder(std::string_view text, std::string_view file) : text_(text), file_(file) {}

    JsonTree take() { return std::move(root_); }

    bool null() { return add({}); }
    bool boolean(bool value) { return add({JsonTree::Kind::Boolean, value ? 1.0 : 0.0}); }
    bool number_integer(std::int64_t value) { return number_float(static_cast<double>(value), {}); }
    bool number_unsigned(std::uint64_t value) { return number_float(static_cast<double>(value), {}); }
    bool number_float(double value, const std::string& /*text*/) {
        return add({JsonTree::Kind::Number, value});
    }
    bool string(std::string& value) { return add({JsonTree::Kind::Text, 0, std::move(value)}); }
    static bool binary(nlohmann::json::binary_t& /*value*/) { return false; }
    bool start_object(std::size_t /*size*/) { return open(JsonTree::Kind::Object); }
    bool start_array(std::size_t /*size*/) { return open(JsonTree::Kind::List); }
    bool end_object() { return close(); }
    bool end_array() { return close(); }

    bool key(std::string& name) {
        open_.back().key = name;
        if (!open_.back().keys.insert(name).second) {
            refuse("the key is given twice");
        }
        return true;
    }

    bool parse_error(std::size_t position, const std::string& /*token*/,
                     const nlohmann::json::exception& error) {
        // The library's own words come after its code and position, and before a quote of any length.
        std::string_view cause = error.what();
        const std::size_t dash = cause.find(" - ");
        cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
        cause = cause.substr(0, std::min<std::size_t>(cause.find("; last read"), 120));
        const std::string_view read = text_.substr(0, std::max<std::size_t>(position, 1) - 1);
        const std::string_view rest = text_.substr(read.size());
        if (rest.starts_with("NaN") || rest.starts_with("an") || rest.starts_with("Inf")) {
            cause = "a number must be finite";
        } else if (trim(read).ends_with(',') && (rest.starts_with('}') || rest.starts_with(']'))) {
            cause = "no comma may follow the last value";
        }
        refuse(fmt::format("invalid JSON at line {}, column {}: {}",
                           1 + std::count(read.begin(), read.end(), '\n'),
                           read.size() - (read.rfind('\n') + 1) + 1, cause));
    }

private:
    struct OpenValue {
        JsonTree tree;
        std::string key;  ///< Of the member being read.
        std::set<std::string> keys;
    };

    bool add(JsonTree value) {
        if (open_.empty()) {
            root_ = std::move(value);
        } else {
            open_.back().tree.add(std::exchange(open_.back().key, {}), std::move(value));
        }
        return true;
    }

    bool open(JsonTree::Kind kind) {
        // A level of nesting is an object and a list, and a few more are needed at the leaves.
        if (open_.size() > 2 * limits::kNestingDepth + 8) {
            refuse(fmt::format("nested deeper than the limit of {} levels", limits::kNestingDepth));
        }
        open_.push_back({{kind}});
        return true;
    }

    bool close() {
        JsonTree finished = std::move(open_.back().tree);
        open_.pop_back();
        return add(std::move(finished));
    }

    [[noreturn]] void refuse(std::string_view problem) const {
        std::string path;
        for (const OpenValue& value : open_) {
            if (value.tree.kind == JsonTree::Kind::List || !value.key.empty()) {
                path = pathToChild(path, value.tree, value.tree.children.size(), value.key);
            }
        }
        throw InputError(problemAt(file_, path, problem));
    }

    std::string_view text_;
    std::string_view file_;
    std::vector<OpenValue> open_;
    JsonTree root_;
};

std::string quotedForJson(const std::string& text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string formatIndented(const JsonTree& tree, std::size_t indent);

std::string formatChildren(const JsonTree& tree, std::size_t indent) {
    constexpr std::size_t kLineWidth = 90;
    const bool isObject = tree.kind == JsonTree::Kind::Object;
    const std::vector<std::string> items = mapped(tree.children, [&](const JsonTree& child) {
        return (isObject ? quotedForJson(child.key) + ": " : "") + formatIndented(child, indent + 2);
    });
    std::string inside = join(items, ", ");
    if (inside.size() > kLineWidth || indent == 0) {
        const std::string margin = "\n" + std::string(indent, ' ');
        inside = margin + "  " + join(items, "," + margin + "  ") + margin;
    }
    return isObject ? "{" + inside + "}" : "[" + inside + "]";
}

std::string formatIndented(const JsonTree& tree, std::size_t indent) {
    switch (tree.kind) {
        case JsonTree::Kind::Null:
            return "null";
        case JsonTree::Kind::Boolean:
            return tree.number != 0 ? "true" : "false";
        case JsonTree::Kind::Number:
            return fmt::format("{}", tree.number + 0.0);
        case JsonTree::Kind::Text:
            return quotedForJson(tree.text);
        default:
            return formatChildren(tree, indent);
    }
}

}  // namespace

JsonTree parseJsonTree(std::string_view text, const std::string& name) {
    constexpr std::size_t kMostBytes = std::size_t{32} << 20U;
    if (text.size() > kMostBytes) {
        throw InputError(fmt::format("{}: the file is over the limit of {} MiB", name, kMostBytes >> 20U));
    }
    if (trim(text).empty()) {
        throw InputError(name + ": the file is empty");
    }
    if (text.find('\0') != std::string_view::npos) {
        throw InputError(name + ": invalid JSON: the file is not text");
    }
    JsonTreeBuilder builder(text, name);
    nlohmann::json::sax_parse(text.data(), text.data() + text.size(), &builder,
                              nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
    return builder.take();
}

std::string formatJsonTree(const JsonTree& tree) {
    return formatIndented(tree, 0) + "\n";
}

bool JsonField::boolean() const {
    expect(JsonTree::Kind::Boolean);
    return tree_->number != 0;
}

double JsonField::number(NumberRange range) const {
    expect(JsonTree::Kind::Number);
    const double value = tree_->number;
    if (value < range.least && range.most == NumberRange().most) {
        refuse(fmt::format("must be at least {}, not {}", range.least, value));
    }
    if (value < range.least || value > range.most) {
        refuse(fmt::format("must be from {} to {}, not {}", range.least, range.most, value));
    }
    return value;
}

int JsonField::integer(NumberRange range) const {
    const double value = number(range);
    if (value != std::floor(value)) {
        refuse(fmt::format("must be a whole number, not {}", value));
    }
    return static_cast<int>(value);
}

std::vector<double> JsonField::numbers(std::size_t count, NumberRange range) const {
    if (!is(JsonTree::Kind::List) || tree_->children.size() != count) {
        refuse(fmt::format("must be a list of {} numbers", count));
    }
    return mapped(elements(), [&](const JsonField& element) { return element.number(range); });
}

const std::string& JsonField::text() const {
    expect(JsonTree::Kind::Text);
    return tree_->text;
}

std::size_t JsonField::choice(const std::vector<std::string>& names) const {
    const auto found = std::find(names.begin(), names.end(), text());
    if (found == names.end()) {
        refuse(fmt::format("unknown {} \"{}\"{}", key(), text(), suggest(text(), names)));
    }
    return found - names.begin();
}

std::vector<JsonField> JsonField::elements() const {
    return children(JsonTree::Kind::List);
}

std::vector<JsonField> JsonField::members() const {
    return children(JsonTree::Kind::Object);
}

std::optional<JsonField> JsonField::find(std::string_view name) const {
    expect(JsonTree::Kind::Object);
    for (std::size_t i = 0; i < tree_->children.size(); ++i) {
        if (tree_->children[i].key == name) {
            return child(i);
        }
    }
    return std::nullopt;
}

JsonField JsonField::require(std::string_view name, std::string_view advice) const {
    const std::optional<JsonField> field = find(name);
    if (!field) {
        refuse(fmt::format("there is no \"{}\"; {}", name, advice));
    }
    return *field;
}

void JsonField::requireFirstVersion(std::string_view advice) const {
    if (const JsonField version = require("version", advice); version.number() != 1) {
        version.refuse(fmt::format("is {}, and this program reads version 1", version.number()));
    }
}

void JsonField::allowKeys(const std::vector<std::string>& keys) const {
    expect(JsonTree::Kind::Object);
    for (const JsonTree& member : tree_->children) {
        if (std::find(keys.begin(), keys.end(), member.key) == keys.end()) {
            refuse(fmt::format("unknown key \"{}\"{}", member.key, suggest(member.key, keys)));
        }
    }
}

std::string JsonField::describe(std::string_view problem) const {
    return problemAt(file_, path_, problem);
}

void JsonField::refuse(std::string_view problem) const {
    throw InputError(describe(problem));
}

void JsonField::expect(JsonTree::Kind kind) const {
    constexpr std::array kNames{"null", "true or false", "a number", "a string", "a list", "an object"};
    if (!is(kind)) {
        refuse(fmt::format(
            "must be {}, not {}", kNames[static_cast<std::size_t>(kind)],
            is(JsonTree::Kind::Boolean) ? "a boolean" : kNames[static_cast<std::size_t>(tree_->kind)]));
    }
}

JsonField JsonField::child(std::size_t index) const {
    JsonField field(tree_->children[index], file_);
    field.path_ = pathToChild(path_, *tree_, index, field.key());
    return field;
}

std::vector<JsonField> JsonField::children(JsonTree::Kind kind) const {
    expect(kind);
    std::vector<JsonField> fields;
    fields.reserve(tree_->children.size());
    for (std::size_t i = 0; i < tree_->children.size(); ++i) {
        fields.push_back(child(i));
    }
    return fields;
}

}  // namespace shadelab
