#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <glm/geometric.hpp>
#include <initializer_list>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "core/warning.hpp"
#include "io/images/image_file.hpp"
#include "io/models/model_file.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {

using Points = std::vector<glm::dvec3>;

/// Every corner of every triangle, in the file's coordinates.
inline Points cornersOf(const Node& node, const glm::dmat4& parent = glm::dmat4(1)) {
    const glm::dmat4 world = parent * localTransform(node, 0);
    Points corners;
    for (const Part& part : node.parts) {
        for (const std::uint32_t index : part.mesh->indices) {
            corners.emplace_back(world * glm::dvec4(part.mesh->positions[index], 1));
        }
    }
    for (const Node& child : node.children) {
        const Points more = cornersOf(child, world);
        corners.insert(corners.end(), more.begin(), more.end());
    }
    return corners;
}

inline std::vector<Part> partsOf(const Node& root) {
    std::vector<Part> parts;
    forEachNode(root,
                [&](const Node& node) { parts.insert(parts.end(), node.parts.begin(), node.parts.end()); });
    return parts;
}

/// Compares two lists of vectors.
template <typename Vector>
testing::AssertionResult allNear(const std::vector<Vector>& actual, const std::vector<Vector>& expected,
                                 double slack = 1e-5) {
    if (actual.size() != expected.size()) {
        return testing::AssertionFailure() << actual.size() << " values instead of " << expected.size();
    }
    for (std::size_t i = 0; i < actual.size(); ++i) {
        for (int axis = 0; axis < Vector::length(); ++axis) {
            if (!(std::abs(actual[i][axis] - expected[i][axis]) <= slack)) {
                return testing::AssertionFailure() << "value " << i << ", component " << axis << " is "
                                                   << actual[i][axis] << " instead of " << expected[i][axis];
            }
        }
    }
    return testing::AssertionSuccess();
}

template <typename Value>
std::string packed(std::initializer_list<Value> values, std::endian order = std::endian::little) {
    std::string bytes;
    for (const Value value : values) {
        auto raw = std::bit_cast<std::array<char, sizeof(Value)>>(value);
        if (order != std::endian::native) {
            std::reverse(raw.begin(), raw.end());
        }
        bytes.append(raw.data(), raw.size());
    }
    return bytes;
}

inline std::string replacedAll(std::string text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// ASCII text as editors and other systems save it.
inline std::vector<std::string> savedForms(const std::string& text) {
    std::string littleEndian = "\xFF\xFE";
    std::string bigEndian = "\xFE\xFF";
    for (const char c : text) {
        littleEndian += {c, '\0'};
        bigEndian += {'\0', c};
    }
    return {text,
            "\xEF\xBB\xBF" + text,
            littleEndian,
            bigEndian,
            replacedAll(text, "\n", "\r\n"),
            replacedAll(text, "\n", "\r"),
            replacedAll(text, " ", "\t"),
            replacedAll(text, "\n", " \n\n  "),
            std::string(trim(text))};
}

inline std::string plainPng(Rgba8 color) {
    return encodePng(Image({2, 2}, color));
}

class ModelTest : public testing::Test {
protected:
    Node load(std::string_view name, std::string_view bytes) {
        return readModel(folder_.write(name, bytes)).root;
    }
    std::string refusal(std::string_view name, std::string_view bytes) {
        return refusalOf([&] { load(name, bytes); });
    }
    [[nodiscard]] std::string warnings() const { return join(capture_.messages(), "\n"); }

    ScratchFolder folder_;

private:
    WarningCapture capture_;
};

}  // namespace shadelab::test
