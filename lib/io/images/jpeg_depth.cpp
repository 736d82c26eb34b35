#include "io/images/jpeg_depth.hpp"

namespace shadelab {

// The pictures follow one another, and the XMP of each says what it holds. Entropy-coded data cannot hold the
// marker that starts one, since its 0xff bytes are escaped.
std::optional<std::string_view> depthMapInJpeg(std::string_view bytes) {
    constexpr std::string_view kStart = "\xff\xd8\xff";
    constexpr std::string_view kEnd = "\xff\xd9";
    if (!bytes.starts_with(kStart)) {
        return std::nullopt;
    }
    for (std::size_t start = bytes.find(kStart, bytes.find(kEnd)); start != std::string_view::npos;) {
        const std::size_t next = bytes.find(kStart, start + 1);
        const std::string_view picture = bytes.substr(start, next - start);
        if (picture.find("depthData") != std::string_view::npos) {
            return picture;
        }
        start = next;
    }
    return std::nullopt;
}

}  // namespace shadelab
