#include <fmt/core.h>

#include "core/error.hpp"
#include "io/images/image_file.hpp"
#include "io/images/panorama_file.hpp"

#ifdef SHADELAB_HAS_OPENEXR
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfStdIO.h>

#include "io/models/scanning.hpp"
#endif

namespace shadelab {

#ifdef SHADELAB_HAS_OPENEXR

namespace {

/// The library allocates by the sizes in the header as soon as it opens a file, so they are checked first.
void checkExrHeader(std::string_view bytes, const std::string& name) {
    constexpr std::size_t kMostPixelsPerByte = 1U << 14U;
    constexpr std::size_t kMostChannelBytes = 4096;
    constexpr unsigned kDeepOrMultipart = 0x18;
    const auto refuse = [&](const char* cause) { throw InputError(fmt::format("{}: {}", name, cause)); };
    if (bytes.size() < 8 || (static_cast<unsigned char>(bytes[5]) & kDeepOrMultipart) != 0) {
        refuse(bytes.size() < 8 ? "the image is truncated"
                                : "deep and multi-part OpenEXR images are not read");
    }
    // An attribute is a name, a type, a length and a value.
    for (std::string_view rest = bytes.substr(8); !rest.starts_with('\0');) {
        const std::size_t typeAt = rest.find('\0') + 1;
        const std::size_t lengthAt = rest.find('\0', typeAt) + 1;
        if (typeAt == 0 || lengthAt == 0 || rest.size() < lengthAt + 4 ||
            readBinary<std::uint32_t>(&rest[lengthAt]) > rest.size() - lengthAt - 4) {
            refuse("the image is truncated");
        }
        const std::string_view type = rest.substr(typeAt, lengthAt - typeAt - 1);
        const std::string_view value = rest.substr(lengthAt + 4, readBinary<std::uint32_t>(&rest[lengthAt]));
        const auto word = [&](std::size_t index) -> std::int64_t {
            return 4 * index + 4 <= value.size() ? readBinary<std::int32_t>(&value[4 * index]) : 0;
        };
        const auto check = [&](std::int64_t width, std::int64_t height) {
            const auto side = [](std::int64_t given) {
                return static_cast<int>(given < 1 || given > 1'000'000'000 ? 1'000'000'000 : given);
            };
            checkImageSize({side(width), side(height)}, kMostPixelsPerByte, bytes.size(), name,
                           limits::kPanoramaPixels);
        };
        if (rest.substr(0, typeAt - 1) == "dataWindow") {
            check(word(2) - word(0) + 1, word(3) - word(1) + 1);
        } else if (type == "tiledesc") {
            check(word(0), word(1));
        } else if (type == "preview") {
            check(std::max<std::int64_t>(word(0), 1), std::max<std::int64_t>(word(1), 1));
        } else if (type == "chlist" && value.size() > kMostChannelBytes) {
            refuse("the image has too many channels");
        }
        rest.remove_prefix(lengthAt + 4 + value.size());
    }
}

FloatImage readExr(std::string_view bytes, const std::string& name) {
    Imf::StdISStream stream;
    stream.str(std::string(bytes));
    Imf::InputFile file(stream, 0);
    const Imath::Box2i window = file.header().dataWindow();
    const Imf::ChannelList& channels = file.header().channels();
    const bool isGrey = channels.findChannel("R") == nullptr;
    if (isGrey && (channels.findChannel("Y") == nullptr || channels.findChannel("RY") != nullptr)) {
        throw InputError(name + ": the image needs the channels R, G and B, or Y alone");
    }
    FloatImage image({window.max.x - window.min.x + 1, window.max.y - window.min.y + 1});
    Imf::FrameBuffer buffer;
    for (int channel = 0; channel < (isGrey ? 1 : 3); ++channel) {
        buffer.insert(std::string(1, isGrey ? 'Y' : "RGB"[channel]),
                      Imf::Slice::Make(Imf::FLOAT, &image.pixels[0][channel], window, sizeof(glm::vec3)));
    }
    file.setFrameBuffer(buffer);
    file.readPixels(window.min.y, window.max.y);
    for (glm::vec3& pixel : image.pixels) {
        pixel = isGrey ? glm::vec3(pixel.r) : pixel;
    }
    return image;
}

}  // namespace

FloatImage decodeOpenExr(std::string_view bytes, const std::string& name) {
    checkExrHeader(bytes, name);
    try {
        return readExr(bytes, name);
    } catch (const InputError&) {
        throw;
    } catch (const std::exception& error) {
        throw InputError(
            fmt::format("{}: the OpenEXR image is truncated or damaged: {}", name, error.what()));
    }
}

#else

FloatImage decodeOpenExr(std::string_view /*bytes*/, const std::string& name) {
    throw InputError(name + ": this shadelab was built without OpenEXR; save the map as Radiance HDR");
}

#endif

}  // namespace shadelab
