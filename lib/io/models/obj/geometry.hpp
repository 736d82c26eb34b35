#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "io/models/polygon_soup.hpp"

namespace shadelab {

/// Reads OBJ's v, vt, vn and f statements into a soup. tinyobjloader converts them, in batches; it takes
/// whatever it cannot read for zero, so each statement is checked here first.
class ObjGeometry {
public:
    ObjGeometry(PolygonSoup& soup, ModelContext& context) : soup_(soup), context_(context) {}

    // `values` is the statement without its keyword.
    void addPosition(std::string_view values, std::size_t line);
    void addUv(std::string_view values, std::size_t line);
    void addNormal(std::string_view values, std::size_t line);
    void addFace(std::string_view values, std::size_t line, std::uint32_t material, SmoothingGroup smoothing);

    /// Completes the soup, and refuses indices past the end.
    void finish();

private:
    /// One of the three lists that a face points into.
    struct List {
        std::string_view noun;
        std::size_t count = 0;
        std::int64_t highestIndex = 0;  ///< From 1; checked last, as a face may come before its vertices.
        std::size_t lineOfHighest = 0;
    };
    enum ListName { Positions, Uvs, Normals };

    /// Returns how many numbers there were.
    std::size_t queueNumbers(ListName name, std::string_view values, std::size_t line);
    void queueCorner(std::string_view word, std::size_t line);
    void queueIndex(std::string_view digits, ListName name, std::size_t line);
    void addColor(std::string_view values);
    void endStatement();
    void flush();

    PolygonSoup& soup_;
    ModelContext& context_;
    std::array<List, 3> lists_{{{"vertex"}, {"texture coordinate"}, {"normal"}}};
    std::uint32_t cornerCount_ = 0;
    std::string batch_;
};

}  // namespace shadelab
