#pragma once

#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "core/error.hpp"
#include "io/json_tree.hpp"
#include "scenefile/schema.hpp"

// Between JSON and each type in the schema. Reading changes only what the file gives, and writing gives only
// what differs from a base, so the same code serves whole values and edits to a model's.
namespace shadelab::schema {

template <typename T>
constexpr bool kIsOptional = false;
template <typename T>
constexpr bool kIsOptional<std::optional<T>> = true;

template <typename T>
concept Vector = requires(T vector) {
    vector.x;
};

/// What the ranges of single keys cannot say.
template <typename T>
void checkWhole(const JsonField& /*field*/, const T& /*value*/) {}
void checkWhole(const JsonField& field, const Camera& camera);
void checkWhole(const JsonField& field, const Light& light);
void checkWhole(const JsonField& field, const Turn& turn);
void checkWhole(const JsonField& field, const Orbit& orbit);
void checkWhole(const JsonField& field, const Shape& shape);

inline void addIfAny(JsonTree& object, std::string_view key, JsonTree container) {
    if (!container.children.empty()) {
        object.add(key, std::move(container));
    }
}

Size readSize(const JsonField& field);
JsonTree sizeJson(Size size);
/// With the fewest digits that give the same float.
JsonTree floatJson(float value);

/// `otherKeys` are allowed, and left to the caller.
template <typename T>
void readKeys(const JsonField& object, T& value, std::vector<std::string> otherKeys = {});

template <typename T>
void readValue(const JsonField& field, T& value, NumberRange range = {}) {
    if constexpr (std::is_same_v<T, bool>) {
        value = field.boolean();
    } else if constexpr (std::is_integral_v<T>) {
        value = field.integer(range);
    } else if constexpr (std::is_floating_point_v<T>) {
        value = static_cast<T>(field.number(range));
    } else if constexpr (std::is_enum_v<T>) {
        value = static_cast<T>(field.choice(namesOf(value)));
    } else if constexpr (std::is_same_v<T, std::string>) {
        value = field.text();
    } else if constexpr (std::is_same_v<T, Size>) {
        value = readSize(field);
    } else if constexpr (std::is_same_v<T, glm::dquat>) {
        const std::vector<double> angles = field.numbers(3);
        value = rotationFromDegrees({angles[0], angles[1], angles[2]});
    } else if constexpr (Vector<T>) {
        const std::vector<double> numbers = field.numbers(T::length(), range);
        for (int i = 0; i < T::length(); ++i) {
            value[i] = static_cast<typename T::value_type>(numbers[i]);
        }
    } else if constexpr (kIsOptional<T>) {
        auto inner = value.value_or(typename T::value_type());
        value.reset();
        if (!field.is(JsonTree::Kind::Null)) {
            readValue(field, inner, range);
            value = inner;
        }
    } else {
        readKeys(field, value);
    }
}

template <typename T>
void readKey(const JsonField& object, std::string_view key, T& value, NumberRange range = {}) {
    if (const std::optional<JsonField> field = object.find(key)) {
        readValue(*field, value, range);
    }
}

template <typename T>
void readKeys(const JsonField& object, T& value, std::vector<std::string> otherKeys) {
    visitKeys(value, [&](const char* key, auto /*member*/, NumberRange /*range*/ = {}) {
        otherKeys.emplace_back(key);
    });
    object.allowKeys(otherKeys);
    visitKeys(value, [&](const char* key, auto member, NumberRange range = {}) {
        readKey(object, key, value.*member, range);
    });
    checkWhole(object, value);
}

template <typename T>
JsonTree changedKeys(const T& value, const T& base);

template <typename T>
JsonTree valueJson(const T& value, [[maybe_unused]] const T& base = {}) {
    if constexpr (std::is_same_v<T, float>) {
        return floatJson(value);
    } else if constexpr (std::is_arithmetic_v<T>) {
        return {std::is_same_v<T, bool> ? JsonTree::Kind::Boolean : JsonTree::Kind::Number,
                static_cast<double>(value)};
    } else if constexpr (std::is_enum_v<T>) {
        return valueJson(namesOf(value)[static_cast<std::size_t>(value)]);
    } else if constexpr (std::is_same_v<T, std::string>) {
        return {JsonTree::Kind::Text, 0, value};
    } else if constexpr (std::is_same_v<T, Size>) {
        return sizeJson(value);
    } else if constexpr (std::is_same_v<T, glm::dquat>) {
        return valueJson(degreesFromRotation(value));
    } else if constexpr (Vector<T>) {
        JsonTree list{JsonTree::Kind::List};
        for (int i = 0; i < T::length(); ++i) {
            list.children.push_back(valueJson(value[i]));
        }
        return list;
    } else if constexpr (kIsOptional<T>) {
        return value ? valueJson(*value, base.value_or(typename T::value_type())) : JsonTree();
    } else {
        return changedKeys(value, base);
    }
}

template <typename T>
void addIfChanged(JsonTree& object, std::string_view key, const T& value, const T& base) {
    if (value != base) {
        object.add(key, valueJson(value, base));
    }
}

template <typename T>
JsonTree changedKeys(const T& value, const T& base) {
    JsonTree object{JsonTree::Kind::Object};
    visitKeys(value, [&](const char* key, auto member, NumberRange /*range*/ = {}) {
        addIfChanged(object, key, value.*member, base.*member);
    });
    return object;
}

}  // namespace shadelab::schema
