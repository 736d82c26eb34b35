#include <numbers>

#include "technique/merl_file.hpp"
#include "tests/gl/gl_support.hpp"

namespace shadelab::test {
namespace {

constexpr double kRightAngle = std::numbers::pi / 2;

/// Each channel follows one of Rusinkiewicz's angles.
glm::dvec3 measuredFormula(double half, double difference, double azimuth) {
    return {0.1 + 2 * std::exp(-20 * half * half), 0.2 + 0.5 * difference, 0.6 + 0.3 * std::sin(2 * azimuth)};
}

std::string tableOfFormula() {
    constexpr int kCells = 90 * 90 * 180;
    const std::array<std::int32_t, 3> sizes = {90, 90, 180};
    std::vector<double> values(std::size_t{3} * kCells);
    for (int cell = 0; cell < kCells; ++cell) {
        const glm::dvec3 place =
            (glm::dvec3(glm::ivec3(cell / (90 * 180), cell / 180 % 90, cell % 180)) + 0.5) / 90.0;
        const glm::dvec3 value =
            measuredFormula(place.x * place.x * kRightAngle, place.y * kRightAngle, place.z * kRightAngle);
        values[cell] = value.r * 1500;
        values[cell + kCells] = value.g * 1500 / 1.15;
        // Some cells were not measured.
        values[cell + 2 * kCells] = cell % 7 == 0 ? -1 : value.b * 1500 / 1.66;
    }
    return std::string(reinterpret_cast<const char*>(sizes.data()), sizeof(sizes))
        .append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
}

TEST(Merl, ReflectsAsTheFormulaThatItsTableWasMadeFrom) {
    const ScratchFolder folder;
    const std::string table = tableOfFormula();
    folder.write("paint, red.binary", table);
    std::vector<Directions> directions;
    std::vector<glm::dvec3> expected;
    for (int i = 0; i < 40; ++i) {
        const glm::dvec3 angles(0.02 + 0.015 * i, 0.1 + 0.07 * (i % 10), 0.9 * i);
        const auto direction = [&](double side) {
            const glm::dvec3 local(side * std::sin(angles.y) * std::cos(angles.z),
                                   side * std::sin(angles.y) * std::sin(angles.z), std::cos(angles.y));
            return glm::angleAxis(1.3 * i, glm::dvec3(0, 0, 1)) *
                   glm::angleAxis(angles.x, glm::dvec3(0, 1, 0)) * local;
        };
        directions.push_back({{0, 0, 1}, direction(1), direction(-1)});
        expected.push_back(measuredFormula(angles.x, angles.y, angles.z) *
                           (std::numbers::pi * direction(1).z));
    }
    const std::vector<glm::vec3> actual =
        glRenderer().reflectance(parseTechnique("paint, red.binary", folder.path()), {}, directions);
    for (std::size_t i = 0; i < expected.size(); ++i) {
        EXPECT_LT(glm::distance(glm::dvec3(actual[i]), expected[i]), 0.015 * glm::length(expected[i])) << i;
    }
    EXPECT_TRUE(
        contains(refusalOf([&] { merlModel("a", std::string_view(table).substr(0, 1000), "a.binary"); }),
                 "truncated"));
    EXPECT_TRUE(
        contains(refusalOf([] { merlModel("a", "some other format", "a.binary"); }), "90, 90 and 180"));
}

}  // namespace
}  // namespace shadelab::test
