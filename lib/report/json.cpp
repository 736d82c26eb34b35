#include "report/json.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"

namespace shadelab {

Json::Json(double value)
    : tree_{std::isfinite(value) ? JsonTree::Kind::Number : JsonTree::Kind::Null, value} {}

Json::Json(float value) : Json(parseNumber(fmt::format("{}", value))) {}

Json Json::array(std::vector<Json> items) {
    Json json;
    json.tree_.kind = JsonTree::Kind::List;
    for (Json& item : items) {
        json.push(std::move(item));
    }
    return json;
}

Json Json::object(Members members) {
    Json json;
    json.tree_.kind = JsonTree::Kind::Object;
    for (const auto& [key, value] : members) {
        json.set(key, value);
    }
    return json;
}

Json Json::document(Members members) {
    Json json = object({{"version", 1}});
    for (const auto& [key, value] : members) {
        json.set(key, value);
    }
    return json;
}

Json& Json::set(std::string_view key, Json value) {
    std::erase_if(tree_.children, [&](const JsonTree& member) { return member.key == key; });
    tree_.add(key, std::move(value.tree_));
    return *this;
}

Json& Json::push(Json value) {
    tree_.children.push_back(std::move(value.tree_));
    return *this;
}

std::string Json::dump() const {
    return formatJsonTree(tree_);
}

}  // namespace shadelab
