#pragma once

#include <functional>
#include <type_traits>
#include <vector>

// In place of std::views, which Clang 14 cannot compile. A function may also be a pointer to a member.
namespace shadelab {

/// function(item) for each item, in order.
template <typename Range, typename Function>
auto mapped(const Range& items, const Function& function) {
    std::vector<std::decay_t<decltype(std::invoke(function, *std::begin(items)))>> results;
    results.reserve(std::size(items));
    for (const auto& item : items) {
        results.push_back(std::invoke(function, item));
    }
    return results;
}

/// The first row for which keyOf(row) is `key`, or null.
template <typename Rows, typename Key, typename KeyOf>
auto findBy(Rows&& rows, const Key& key, const KeyOf& keyOf) -> decltype(&*std::begin(rows)) {
    for (auto& row : rows) {
        if (std::invoke(keyOf, row) == key) {
            return &row;
        }
    }
    return nullptr;
}

}  // namespace shadelab
