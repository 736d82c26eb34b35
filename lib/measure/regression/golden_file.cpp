#include "measure/regression/golden_file.hpp"

#include <cstdint>

#include "io/images/image_file.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kPngSignatureBytes = 8;
constexpr std::size_t kPngChunkFrameBytes = 12;  // Length, type and checksum.

// The chunk's type and keyword, then five zeros: end of keyword, not compressed, no language, no translation.
constexpr std::string_view kDriverChunkStart{"iTXtshadelab driver\0\0\0\0\0", 24};

std::string bigEndianBytes(std::uint32_t value) {
    return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
            static_cast<char>(value)};
}

std::uint32_t pngChecksum(std::string_view bytes) {
    std::uint32_t crc = ~0U;
    for (const char byte : bytes) {
        crc ^= static_cast<unsigned char>(byte);
        for (int bit = 0; bit < 8; ++bit) {
            crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB88320U : 0U);
        }
    }
    return ~crc;
}

}  // namespace

std::string encodeGolden(const Image& image, std::string_view driver) {
    const std::string typeAndData = std::string(kDriverChunkStart).append(driver);
    std::string png = encodePng(image);
    // Before the last chunk, which is empty.
    png.insert(png.size() - kPngChunkFrameBytes,
               bigEndianBytes(static_cast<std::uint32_t>(typeAndData.size() - 4)) + typeAndData +
                   bigEndianBytes(pngChecksum(typeAndData)));
    return png;
}

std::string goldenDriver(std::string_view png) {
    for (std::size_t at = kPngSignatureBytes; at + kPngChunkFrameBytes <= png.size();) {
        const std::size_t length = readBinary<std::uint32_t>(&png[at], std::endian::big);
        if (length > png.size() - at - kPngChunkFrameBytes) {
            break;
        }
        const std::string_view typeAndData = png.substr(at + 4, length + 4);
        if (typeAndData.starts_with(kDriverChunkStart)) {
            return std::string(typeAndData.substr(kDriverChunkStart.size()));
        }
        at += length + kPngChunkFrameBytes;
    }
    return {};
}

}  // namespace shadelab
