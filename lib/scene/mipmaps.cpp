#include "scene/mipmaps.hpp"

#include <algorithm>
#include <array>
#include <glm/vec4.hpp>

namespace shadelab {
namespace {

/// Converts between bytes and linear values by table.
class ByteCodec {
public:
    explicit ByteCodec(Encoding encoding) {
        const bool srgb = encoding == Encoding::Srgb;
        for (std::size_t i = 0; i < linear_.size(); ++i) {
            linear_[i] = srgb ? linearFromSrgb(i / 255.0F) : i / 255.0F;
        }
        for (std::size_t i = 0; i < bytes_.size(); ++i) {
            const float linear = static_cast<float>(i) / kSteps;
            bytes_[i] = toByte(srgb ? srgbFromLinear(linear) : linear);
        }
    }

    [[nodiscard]] glm::vec4 decode(Rgba8 pixel) const {
        return {linear_[pixel.r], linear_[pixel.g], linear_[pixel.b], pixel.a};
    }
    [[nodiscard]] Rgba8 encode(const glm::vec4& value) const {
        return {byte(value.r), byte(value.g), byte(value.b),
                static_cast<std::uint8_t>(nearest(value.a, 255))};
    }

private:
    static constexpr int kSteps = 255 * 64;

    static int nearest(float value, int most) {
        return std::min((static_cast<int>(2 * value) + 1) / 2, most);
    }
    [[nodiscard]] std::uint8_t byte(float linear) const { return bytes_[nearest(linear * kSteps, kSteps)]; }

    std::array<float, 256> linear_{};
    std::array<std::uint8_t, kSteps + 1> bytes_{};
};

/// The share of a target pixel that one source pixel covers, along one axis.
struct PixelOverlap {
    int source;
    int target;
    float weight;
};

std::vector<PixelOverlap> pixelOverlaps(int sourceCount, int targetCount) {
    std::vector<PixelOverlap> overlaps;
    // In units that make both kinds of pixel a whole number long.
    const std::int64_t length = std::int64_t{sourceCount} * targetCount;
    for (std::int64_t at = 0; at < length;) {
        const std::int64_t source = at / targetCount;
        const std::int64_t target = at / sourceCount;
        const std::int64_t end = std::min((source + 1) * targetCount, (target + 1) * sourceCount);
        overlaps.push_back(
            {static_cast<int>(source), static_cast<int>(target), static_cast<float>(end - at) / sourceCount});
        at = end;
    }
    return overlaps;
}

}  // namespace

Image downscaled(const Image& image, Size size, Encoding encoding) {
    static const ByteCodec srgbCodec(Encoding::Srgb);
    static const ByteCodec linearCodec(Encoding::Linear);
    const ByteCodec& codec = encoding == Encoding::Srgb ? srgbCodec : linearCodec;
    const std::vector<PixelOverlap> columns = pixelOverlaps(image.size.width, size.width);
    const std::vector<PixelOverlap> rows = pixelOverlaps(image.size.height, size.height);

    Image result(size);
    std::vector<glm::vec4> sums(size.width, glm::vec4(0));
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const PixelOverlap& row = rows[i];
        for (const PixelOverlap& column : columns) {
            sums[column.target] +=
                row.weight * column.weight * codec.decode(image.at(column.source, row.source));
        }
        if (i + 1 == rows.size() || rows[i + 1].target != row.target) {
            for (int x = 0; x < size.width; ++x) {
                result.at(x, row.target) = codec.encode(sums[x]);
                sums[x] = glm::vec4(0);
            }
        }
    }
    return result;
}

Image shrunkToFit(const Image& image, int maxSide, Encoding encoding) {
    const Size size{std::min(image.size.width, maxSide), std::min(image.size.height, maxSide)};
    return size == image.size ? image : downscaled(image, size, encoding);
}

std::vector<Image> mipmapsBelow(const Image& base, Encoding encoding) {
    std::vector<Image> levels;
    for (const Image* last = &base; last->size.area() > 1; last = &levels.back()) {
        const Size half{std::max(last->size.width / 2, 1), std::max(last->size.height / 2, 1)};
        levels.push_back(downscaled(*last, half, encoding));
    }
    return levels;
}

}  // namespace shadelab
