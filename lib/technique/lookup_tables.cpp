#include "technique/lookup_tables.hpp"

#include <array>
#include <cmath>

#include "core/color.hpp"

namespace shadelab {

std::vector<std::uint8_t> powerTableRow(float shininess, int entries) {
    std::vector<std::uint8_t> row(entries);
    for (int i = 0; i < entries; ++i) {
        row[i] = toByte(std::pow(static_cast<float>(i) / static_cast<float>(entries - 1), shininess));
    }
    return row;
}

std::vector<std::uint8_t> powerTable(std::span<const float> shininesses, int entries) {
    std::vector<std::uint8_t> table;
    for (const float shininess : shininesses) {
        const std::vector<std::uint8_t> row = powerTableRow(shininess, entries);
        table.insert(table.end(), row.begin(), row.end());
    }
    return table;
}

std::vector<std::uint16_t> normalCubeFace(int face, int side, int maxLevel) {
    std::vector<std::uint16_t> texels;
    texels.reserve(std::size_t{3} * side * side);
    for (int row = 0; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            const double s = 2 * (column + 0.5) / side - 1;
            const double t = 2 * (row + 0.5) / side - 1;
            // OpenGL 3.3, table 3.19, solved for the direction.
            const std::array<std::array<double, 3>, 6> directions = {
                {{1, -t, -s}, {-1, -t, s}, {s, 1, t}, {s, -1, -t}, {s, -t, 1}, {-s, -t, -1}}};
            const double length = std::sqrt(1 + s * s + t * t);
            for (const double component : directions.at(face)) {
                texels.push_back(
                    static_cast<std::uint16_t>(std::lround((component / length + 1) / 2 * maxLevel)));
            }
        }
    }
    return texels;
}

}  // namespace shadelab
