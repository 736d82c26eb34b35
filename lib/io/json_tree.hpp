#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace shadelab {

/// A value in a JSON file that people edit. Members keep their order.
struct JsonTree {
    enum class Kind { Null, Boolean, Number, Text, List, Object };

    Kind kind = Kind::Null;
    double number = 0;  ///< Also holds a boolean.
    std::string text;
    std::vector<JsonTree> children;
    std::string key;  ///< Its name in the object that holds it.

    void add(std::string_view name, JsonTree value) {
        value.key = name;
        children.push_back(std::move(value));
    }
};

/// Allows comments, and refuses a key that is given twice. Errors cite `name`, the key and the line.
JsonTree parseJsonTree(std::string_view text, const std::string& name);

/// Indented, with short values kept on one line.
std::string formatJsonTree(const JsonTree& tree);

/// Both ends are allowed.
struct NumberRange {
    double least = -1e30;
    double most = 1e30;
};

/// A value that knows where it stands. Each reading throws an InputError that names the file and the key
/// path if the value is of another type or out of range. The tree and the name must outlive it.
class JsonField {
public:
    JsonField(const JsonTree& root, std::string_view file) : tree_(&root), file_(file) {}

    [[nodiscard]] bool is(JsonTree::Kind kind) const { return tree_->kind == kind; }
    [[nodiscard]] const std::string& key() const { return tree_->key; }

    [[nodiscard]] bool boolean() const;
    [[nodiscard]] double number(NumberRange range = {}) const;
    [[nodiscard]] int integer(NumberRange range) const;
    [[nodiscard]] std::vector<double> numbers(std::size_t count, NumberRange range = {}) const;
    [[nodiscard]] const std::string& text() const;
    /// The index of its text among `names`.
    [[nodiscard]] std::size_t choice(const std::vector<std::string>& names) const;
    [[nodiscard]] std::vector<JsonField> elements() const;
    [[nodiscard]] std::vector<JsonField> members() const;
    [[nodiscard]] std::optional<JsonField> find(std::string_view name) const;
    /// Refuses an object without it, and gives the advice.
    [[nodiscard]] JsonField require(std::string_view name, std::string_view advice) const;
    /// The same for a "version", which must be 1.
    void requireFirstVersion(std::string_view advice) const;
    /// Refuses any other key, and suggests the nearest of these.
    void allowKeys(const std::vector<std::string>& keys) const;

    /// `problem`, after the file and the key path.
    [[nodiscard]] std::string describe(std::string_view problem) const;
    [[noreturn]] void refuse(std::string_view problem) const;

private:
    void expect(JsonTree::Kind kind) const;
    [[nodiscard]] JsonField child(std::size_t index) const;
    [[nodiscard]] std::vector<JsonField> children(JsonTree::Kind kind) const;

    const JsonTree* tree_;
    std::string_view file_;
    std::string path_;
};

/// Runs `read`, and says which key asked for what it refuses.
template <typename Read>
auto readOnBehalfOf(const JsonField& field, const Read& read) {
    try {
        return read();
    } catch (const InputError& error) {
        field.refuse(error.what());
    }
}

}  // namespace shadelab
