#pragma once

#include <concepts>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/json_tree.hpp"

namespace shadelab {

/// Builds a command's JSON output. Objects keep their keys in the order they were set.
///
///     Json::document({{"psnr", optionalNumber}, {"size", Json::array({512, 512})}}).dump()
class Json {
public:
    using Members = std::initializer_list<std::pair<std::string_view, Json>>;

    Json() = default;  ///< null
    Json(bool value) : tree_{JsonTree::Kind::Boolean, value ? 1.0 : 0.0} {}
    template <std::integral Integer>
    Json(Integer value) : Json(static_cast<double>(value)) {}
    Json(double value);  ///< Written as null unless it is finite.
    Json(float value);   ///< 0.1F is written as 0.1.
    Json(std::string value) : tree_{JsonTree::Kind::Text, 0, std::move(value)} {}
    Json(std::string_view value) : Json(std::string(value)) {}
    Json(const char* value) : Json(std::string(value)) {}
    template <typename Value>
    Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

    static Json array(std::vector<Json> items = {});
    /// An array of convert(item).
    template <typename Range, typename Convert = std::identity>
    static Json arrayOf(const Range& range, const Convert& convert = {}) {
        Json result = array();
        for (const auto& item : range) {
            result.push(convert(item));
        }
        return result;
    }
    static Json object(Members members = {});
    /// An object that starts with "version": 1, as every command's output does.
    static Json document(Members members = {});

    /// Adds or replaces a member of an object.
    Json& set(std::string_view key, Json value);
    /// Appends to an array.
    Json& push(Json value);

    /// Indented, with a final newline. Bytes that are not UTF-8 become U+FFFD.
    [[nodiscard]] std::string dump() const;

private:
    JsonTree tree_;
};

}  // namespace shadelab
