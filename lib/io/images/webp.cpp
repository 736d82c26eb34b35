#include "io/images/webp.hpp"

#include "core/error.hpp"
#include "io/images/image_file.hpp"

#ifdef SHADELAB_HAS_WEBP
#include <webp/decode.h>
#endif

namespace shadelab {

#ifdef SHADELAB_HAS_WEBP

Image decodeWebp(std::string_view bytes, const std::string& name) {
    // One colour takes a few dozen bytes at any size. This allows that up to 4096 x 4096.
    constexpr std::size_t kMostPixelsPerByte = 1U << 19U;
    const auto* data = reinterpret_cast<const std::uint8_t*>(bytes.data());
    Size size;
    if (WebPGetInfo(data, bytes.size(), &size.width, &size.height) != 0) {
        checkImageSize(size, kMostPixelsPerByte, bytes.size(), name);
        Image image(size);
        if (WebPDecodeRGBAInto(data, bytes.size(), reinterpret_cast<std::uint8_t*>(image.pixels.data()),
                               sizeof(Rgba8) * size.area(), 4 * size.width) != nullptr) {
            return image;
        }
    }
    throw InputError(name + ": the WebP image is truncated, damaged or animated");
}

#else

Image decodeWebp(std::string_view /*bytes*/, const std::string& name) {
    throw InputError(name + ": this shadelab was built without libwebp, so it cannot read WebP");
}

#endif

}  // namespace shadelab
