// Ward's RGBE pictures. stb_image reads them too, but loops for ever on some truncated ones, and takes only
// one order of rows.
#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/images/image_file.hpp"
#include "io/images/panorama_file.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

class RadianceReader {
public:
    RadianceReader(std::string_view bytes, const std::string& name) : rest_(bytes), name_(name) {}

    FloatImage read() {
        // Runs of 127 take two bytes for each of four channels.
        constexpr std::size_t kMostPixelsPerByte = 16;
        readHeader();
        checkImageSize(size_, kMostPixelsPerByte, rest_.size(), name_, limits::kPanoramaPixels);
        FloatImage image(size_);
        row_.resize(size_.width);
        for (int y = 0; y < size_.height; ++y) {
            readRow();
            for (int x = 0; x < size_.width; ++x) {
                const auto [red, green, blue, exponent] = row_[x];
                const float scale = exponent == 0 ? 0 : std::ldexp(1.0F, exponent - 136);
                image.at(runsLeft_ ? size_.width - 1 - x : x, runsUp_ ? size_.height - 1 - y : y) =
                    glm::vec3(red, green, blue) * scale;
            }
        }
        return image;
    }

private:
    using Rgbe = std::array<std::uint8_t, 4>;

    [[noreturn]] void refuse(std::string_view cause) const {
        throw InputError(fmt::format("{}: {}", name_, cause));
    }

    std::string_view take(std::size_t count) {
        if (count > rest_.size()) {
            refuse("the image is truncated");
        }
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }

    std::uint8_t takeByte() { return static_cast<std::uint8_t>(take(1)[0]); }
    std::string_view takeLine() { return trim(take(std::min(rest_.find('\n'), rest_.size()) + 1)); }

    void readHeader() {
        for (std::string_view line = takeLine(); !line.empty(); line = takeLine()) {
            if (line.starts_with("FORMAT=") && trim(line.substr(7)) != "32-bit_rle_rgbe") {
                refuse("only Radiance images in RGBE are read, not XYZE");
            }
        }
        std::string_view line = takeLine();
        const auto takeSide = [&](char axis, bool& isPositive) {
            const std::string_view way = takeWord(line);
            const double side = parseNumber(takeWord(line)).value_or(0);
            if (way.size() != 2 || way[1] != axis || !(side >= 1 && side <= 1e9)) {
                refuse("the Radiance header does not give a size such as \"-Y 512 +X 1024\"");
            }
            isPositive = way[0] == '+';
            return static_cast<int>(side);
        };
        bool runsRight = true;
        size_.height = takeSide('Y', runsUp_);
        size_.width = takeSide('X', runsRight);
        runsLeft_ = !runsRight;
    }

    void readRow() {
        const std::array<char, 4> marker = {2, 2, static_cast<char>(size_.width >> 8),
                                            static_cast<char>(size_.width & 255)};
        if (size_.width < 8 || !rest_.starts_with(std::string_view(marker.data(), marker.size()))) {
            for (Rgbe& pixel : row_) {
                pixel = {takeByte(), takeByte(), takeByte(), takeByte()};
            }
            return;
        }
        take(marker.size());
        for (int channel = 0; channel < 4; ++channel) {
            for (int x = 0; x < size_.width;) {
                const int code = takeByte();
                const bool repeats = code > 128;
                const int count = repeats ? code - 128 : code;
                if (count == 0 || count > size_.width - x) {
                    refuse("the image is damaged: a run does not fit its row");
                }
                const std::string_view values = take(repeats ? 1 : count);
                for (int i = 0; i < count; ++i) {
                    row_[x++].at(channel) = static_cast<std::uint8_t>(values[repeats ? 0 : i]);
                }
            }
        }
    }

    std::string_view rest_;
    const std::string& name_;
    Size size_;
    bool runsUp_ = false;
    bool runsLeft_ = false;
    std::vector<Rgbe> row_;
};

}  // namespace

FloatImage decodeRadiance(std::string_view bytes, const std::string& name) {
    return RadianceReader(bytes, name).read();
}

}  // namespace shadelab
