#include "io/images/image_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <memory>
#include <new>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "io/files.hpp"
#include "io/images/webp.hpp"
#include "io/models/scanning.hpp"

// Private to this file, so that a program which links the library may have an stb of its own.
#define STB_IMAGE_STATIC
#define STB_IMAGE_WRITE_STATIC
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#endif
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_ONLY_BMP
#define STBI_ONLY_TGA
#define STBI_ONLY_GIF
#define STBI_ONLY_PSD
#define STBI_NO_LINEAR
#define STBI_NO_STDIO
#define STBI_WRITE_NO_STDIO
#include <stb_image.h>
#include <stb_image_write.h>
#include <span>

namespace shadelab {
namespace {

/// Feeds stb and notices when it reads past the end, which it would otherwise take for black pixels.
class WatchedBytes {
public:
    explicit WatchedBytes(std::string_view bytes) : rest_(bytes) {}

    [[nodiscard]] bool overrun() const { return overrun_; }

    static int read(void* self, char* into, int wanted) {
        auto& source = *static_cast<WatchedBytes*>(self);
        if (source.readAhead_ == nullptr) {
            source.readAhead_ = into;
        }
        const std::size_t count = std::min(source.rest_.size(), static_cast<std::size_t>(wanted));
        std::copy_n(source.rest_.data(), count, into);
        source.rest_.remove_prefix(count);
        // Only stb's read-ahead buffer may be left partly filled.
        const std::size_t needed = into == source.readAhead_ ? 1 : static_cast<std::size_t>(wanted);
        source.overrun_ = source.overrun_ || count < needed;
        return static_cast<int>(count);
    }
    static void skip(void* self, int count) {
        std::string_view& rest = static_cast<WatchedBytes*>(self)->rest_;
        rest.remove_prefix(std::min(rest.size(), static_cast<std::size_t>(count)));
    }
    static int atEnd(void* self) { return static_cast<WatchedBytes*>(self)->rest_.empty() ? 1 : 0; }

private:
    std::string_view rest_;
    const char* readAhead_ = nullptr;
    bool overrun_ = false;
};

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";

/// The best compression that the file's format can reach.
std::size_t mostPixelsPerByte(std::string_view bytes) {
    if (bytes.starts_with(kPngSignature)) {
        return 8 * 1032;
    }
    return bytes.starts_with("\xff\xd8") ? 1024 : bytes.starts_with("GIF8") ? 4096 : 64;
}

/// The size that the header claims, or none.
Size claimedSize(std::string_view bytes) {
    // stb will not report a huge PNG's size, and the refusal should.
    if (bytes.starts_with(kPngSignature) && bytes.size() >= 24 && bytes.substr(12, 4) == "IHDR") {
        const auto number = [&](std::size_t at) {
            const auto value = readBinary<std::uint32_t>(&bytes[at], std::endian::big);
            return static_cast<int>(std::min<std::uint32_t>(value, std::numeric_limits<int>::max()));
        };
        return {number(16), number(20)};
    }
    Size size;
    const int length = static_cast<int>(std::min<std::size_t>(bytes.size(), std::numeric_limits<int>::max()));
    if (stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), length, &size.width,
                              &size.height, nullptr) == 0) {
        return {};
    }
    // A BMP stored top row first has a negative height.
    return {size.width, std::abs(std::max(size.height, -std::numeric_limits<int>::max()))};
}

void checkImageHeader(std::string_view bytes, const std::string& name) {
    const Size size = claimedSize(bytes);
    if (size.width <= 0 || size.height <= 0) {
        throw InputError(fmt::format("{}: {}", name,
                                     bytes.empty()
                                         ? "the file is empty"
                                         : "not a readable PNG, JPEG, WebP, BMP, TGA, GIF or PSD image"));
    }
    checkImageSize(size, mostPixelsPerByte(bytes), bytes.size(), name);
}

/// Runs one of stb's loaders, asking for as many channels as make up a Pixel.
template <typename Pixel, typename Channel>
std::vector<Pixel> decodePixels(std::string_view bytes, const std::string& name, Size& size,
                                Channel* (*load)(const stbi_io_callbacks*, void*, int*, int*, int*, int)) {
    checkImageHeader(bytes, name);
    constexpr stbi_io_callbacks kCallbacks{WatchedBytes::read, WatchedBytes::skip, WatchedBytes::atEnd};
    constexpr int kChannels = static_cast<int>(sizeof(Pixel)) / static_cast<int>(sizeof(Channel));
    WatchedBytes source(bytes);
    int channelsInFile = 0;
    const std::unique_ptr<Channel, void (*)(void*)> decoded(
        load(&kCallbacks, &source, &size.width, &size.height, &channelsInFile, kChannels), stbi_image_free);
    if (source.overrun()) {
        throw InputError(name + ": the image is truncated");
    }
    if (!decoded) {
        const char* reason = stbi_failure_reason();
        throw InputError(fmt::format("{}: cannot decode the image ({})", name, reason ? reason : "damaged"));
    }
    std::vector<Pixel> pixels(size.area());
    std::memcpy(static_cast<void*>(pixels.data()), decoded.get(), pixels.size() * sizeof(Pixel));
    return pixels;
}

}  // namespace

void checkImageSize(Size size, std::size_t pixelsPerByte, std::size_t bytes, const std::string& name,
                    std::size_t mostPixels) {
    if (std::max(size.width, size.height) > limits::kImageSide || size.area() > mostPixels) {
        throw InputError(fmt::format("{}: the image is {}x{}; the limit is {} pixels a side and {} in all",
                                     name, size.width, size.height, limits::kImageSide, mostPixels));
    }
    if (size.area() / pixelsPerByte > bytes) {
        throw InputError(fmt::format("{}: the image is truncated: {} bytes cannot hold {}x{} pixels", name,
                                     bytes, size.width, size.height));
    }
}

Image readImage(const std::filesystem::path& path) {
    return decodeImage(readBytes(path), toUtf8(path));
}

Image decodeImage(std::string_view bytes, const std::string& name) {
    if (isWebp(bytes)) {
        return decodeWebp(bytes, name);
    }
    Image image;
    image.pixels = decodePixels<Rgba8>(bytes, name, image.size, stbi_load_from_callbacks);
    return image;
}

HeightMap decodeHeightMap(std::string_view bytes, const std::string& name) {
    HeightMap map;
    if (isWebp(bytes)) {
        const Image image = decodeWebp(bytes, name);
        map.size = image.size;
        for (const Rgba8& pixel : image.pixels) {
            map.heights.push_back(static_cast<std::uint16_t>(257 * pixel.g));
        }
        return map;
    }
    map.heights = decodePixels<std::uint16_t>(bytes, name, map.size, stbi_load_16_from_callbacks);
    return map;
}

std::string encodePng(const Image& image, bool withAlpha) {
    std::vector<std::uint8_t> rgb;
    rgb.reserve(3 * image.pixels.size());
    for (const Rgba8& pixel : withAlpha ? std::span<const Rgba8>() : image.pixels) {
        rgb.push_back(pixel.r);
        rgb.push_back(pixel.g);
        rgb.push_back(pixel.b);
    }
    std::string png;
    const auto append = [](void* to, void* data, int count) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(data), count);
    };
    const void* bytes = withAlpha ? static_cast<const void*>(image.pixels.data()) : rgb.data();
    if (stbi_write_png_to_func(append, &png, image.size.width, image.size.height, withAlpha ? 4 : 3, bytes,
                               0) == 0) {
        throw std::bad_alloc();
    }
    return png;
}

void writePng(const std::filesystem::path& path, const Image& image) {
    writeFile(path, encodePng(image));
}

}  // namespace shadelab
