#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace shadelab {

/// A JSON value that is cheap to include. Objects keep their keys in the order they were set.
///
///     Json::document({{"psnr", optionalNumber}, {"size", Json::array({512, 512})}}).dump()
class Json {
public:
    using Members = std::initializer_list<std::pair<std::string_view, Json>>;

    Json() = default;  ///< null
    Json(bool value) : value_(value) {}
    template <std::integral Integer>
    Json(Integer value) : value_(static_cast<std::int64_t>(value)) {}
    Json(double value) : value_(value) {}  ///< Written as null unless it is finite.
    Json(float value);                     ///< 0.1F is written as 0.1.
    Json(std::string value) : value_(std::move(value)) {}
    Json(std::string_view value) : value_(std::string(value)) {}
    Json(const char* value) : value_(std::string(value)) {}
    template <typename Value>
    Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

    static Json array(std::vector<Json> items = {});
    /// An array of convert(item).
    template <typename Range, typename Convert>
    static Json arrayOf(const Range& range, const Convert& convert) {
        Json result = array();
        for (const auto& item : range) {
            result.push(convert(item));
        }
        return result;
    }
    static Json object(Members members = {});
    /// An object that starts with "version": 1, as every command's output does.
    static Json document(Members members = {});
    /// Throws InputError, which cites `name`.
    static Json parse(std::string_view text, const std::string& name);

    /// Adds or replaces a member of an object.
    Json& set(std::string_view key, Json value);
    /// Appends to an array.
    Json& push(Json value);

    /// Indented, with a final newline. Bytes that are not UTF-8 become U+FFFD.
    [[nodiscard]] std::string dump() const;

    /// The member of that name, or null.
    [[nodiscard]] const Json& operator[](std::string_view key) const;
    /// The items of an array, or the values of an object.
    [[nodiscard]] const std::vector<Json>& items() const { return items_; }
    [[nodiscard]] std::optional<double> number() const;
    [[nodiscard]] std::optional<std::string> text() const;

private:
    enum class Container { Array, Object };
    struct Codec;

    std::variant<std::monostate, bool, std::int64_t, double, std::string, Container> value_;
    std::vector<std::string> keys_;
    std::vector<Json> items_;
};

}  // namespace shadelab
