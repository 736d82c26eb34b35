#include "technique/merl_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <glm/vec3.hpp>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "io/models/scanning.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

constexpr int kHalfAngles = 90;
constexpr int kDifferenceAngles = 90;
constexpr int kAzimuths = 180;
constexpr std::size_t kCells = std::size_t{kHalfAngles} * kDifferenceAngles * kAzimuths;
constexpr std::size_t kMerlHeaderBytes = 3 * sizeof(std::int32_t);
constexpr std::size_t kMerlBytes = kMerlHeaderBytes + 3 * kCells * sizeof(double);

/// As merl.glsl decodes it. The files mark what was not measured by negative numbers.
Rgba8 packedCell(const glm::dvec3& value) {
    if (!(value.r >= 0 && value.g >= 0 && value.b >= 0 && value.r + value.g + value.b < 1e15)) {
        return {0, 0, 0, 0};
    }
    int exponent = 0;
    std::frexp(std::max({value.r, value.g, value.b, 1e-20}), &exponent);
    const glm::vec3 mantissas = value * std::ldexp(1.0, -exponent);
    return {toByte(mantissas.r), toByte(mantissas.g), toByte(mantissas.b),
            static_cast<std::uint8_t>(exponent + 128)};
}

void checkMerlHeader(std::string_view bytes, const std::string& file) {
    const auto side = [&](std::size_t index) {
        return bytes.size() < kMerlHeaderBytes ? 0 : readBinary<std::int32_t>(&bytes[4 * index]);
    };
    if (side(0) != kHalfAngles || side(1) != kDifferenceAngles || side(2) != kAzimuths) {
        throw InputError(
            fmt::format("{}: a MERL table begins with the sizes 90, 90 and 180, not {}, {} and {}", file,
                        side(0), side(1), side(2)));
    }
    if (bytes.size() < kMerlBytes) {
        throw InputError(
            fmt::format("{}: the table is truncated: it has {} of {} bytes", file, bytes.size(), kMerlBytes));
    }
}

}  // namespace

Model merlModel(std::string_view name, std::string_view bytes, const std::filesystem::path& path) {
    constexpr int kSlicesInRow = 10;
    const glm::dvec3 scales = glm::dvec3(1, 1.15, 1.66) / 1500.0;
    checkMerlHeader(bytes, toUtf8(path));
    Image table({kSlicesInRow * kAzimuths, kHalfAngles / kSlicesInRow * kDifferenceAngles});
    for (int cell = 0; cell < static_cast<int>(kCells); ++cell) {
        const auto stored = [&](std::size_t channel) {
            return readBinary<double>(&bytes[kMerlHeaderBytes + (channel * kCells + cell) * sizeof(double)]);
        };
        const int slice = cell / (kAzimuths * kDifferenceAngles);
        table.at(slice % kSlicesInRow * kAzimuths + cell % kAzimuths,
                 slice / kSlicesInRow * kDifferenceAngles + cell / kAzimuths % kDifferenceAngles) =
            packedCell(glm::dvec3(stored(0), stored(1), stored(2)) * scales);
    }
    Model model = modelFromText(name, std::string(*embeddedFile("lib/technique/merl.glsl")), path);
    model.help = "A measured BRDF.";
    model.kind =
        MeasuredModel{*model.code(), Channel{.image = std::make_shared<const Image>(std::move(table)),
                                             .filter = Channel::Filter::Nearest,
                                             .flips = false,
                                             .source = toUtf8(path)}};
    return model;
}

}  // namespace shadelab
