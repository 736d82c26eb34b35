#pragma once

#include <memory>
#include <stdexcept>

#include "io/json_tree.hpp"

namespace shadelab::test {

/// A value in JSON that the project wrote: view["results"][0]["speedup"].number(). A missing one throws.
class JsonView {
public:
    explicit JsonView(std::string_view text)
        : root_(std::make_shared<const JsonTree>(parseJsonTree(text, "the output"))), value_(root_.get()) {}

    JsonView operator[](std::string_view key) const {
        for (const JsonTree& member : value_->children) {
            if (member.key == key) {
                return {root_, member};
            }
        }
        throw std::out_of_range("the JSON has no key " + std::string(key));
    }
    JsonView operator[](int index) const { return {root_, value_->children.at(index)}; }

    /// The elements of a list, or the values of an object.
    [[nodiscard]] std::vector<JsonView> items() const {
        std::vector<JsonView> views;
        for (const JsonTree& child : value_->children) {
            views.push_back({root_, child});
        }
        return views;
    }
    [[nodiscard]] double number() const { return JsonField(*value_, value_->key).number(); }
    [[nodiscard]] std::string text() const { return JsonField(*value_, value_->key).text(); }
    [[nodiscard]] bool isNull() const { return value_->kind == JsonTree::Kind::Null; }

private:
    JsonView(std::shared_ptr<const JsonTree> root, const JsonTree& value)
        : root_(std::move(root)), value_(&value) {}

    std::shared_ptr<const JsonTree> root_;
    const JsonTree* value_;
};

}  // namespace shadelab::test
