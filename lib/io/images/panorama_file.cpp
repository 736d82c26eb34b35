#include "io/images/panorama_file.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "io/images/texture_file.hpp"

namespace shadelab {
namespace {

void mendValues(FloatImage& panorama, const std::string& name) {
    // Where a sun overflowed a half float, this is the least that it was.
    constexpr float kLargestHalf = 65504;
    constexpr float kLargest = 1e20F;
    bool isMended = false;
    for (glm::vec3& pixel : panorama.pixels) {
        for (int channel = 0; channel < 3; ++channel) {
            float& value = pixel[channel];
            // Lossy compression leaves slightly negative values, which are not worth a warning.
            isMended = isMended || !std::isfinite(value) || value < -1;
            value = !(value > 0) ? 0 : std::isinf(value) ? kLargestHalf : std::min(value, kLargest);
        }
    }
    if (isMended) {
        warn(name + ": some values are negative or not finite, and are replaced");
    }
}

}  // namespace

FloatImage decodePanorama(std::string_view bytes, const std::string& name) {
    const bool isRadiance = bytes.starts_with("#?");
    if (!isRadiance && !bytes.starts_with("v/1\x01")) {
        throw InputError(fmt::format(
            "{}: {}", name,
            bytes.empty() ? "the file is empty" : "an environment must be a Radiance HDR or OpenEXR image"));
    }
    FloatImage panorama = isRadiance ? decodeRadiance(bytes, name) : decodeOpenExr(bytes, name);
    mendValues(panorama, name);
    if (const auto [width, height] = panorama.size; std::abs(width - 2 * height) > 1 + height / 8) {
        warn(fmt::format(
            "{}: the image is {}x{}, and is read as equirectangular though those are twice as wide as high",
            name, width, height));
    }
    return panorama;
}

std::string encodePfm(const FloatImage& image) {
    std::string bytes = fmt::format("PF\n{} {}\n{}\n", image.size.width, image.size.height,
                                    std::endian::native == std::endian::little ? "-1.0" : "1.0");
    return bytes.append(reinterpret_cast<const char*>(image.pixels.data()),
                        image.pixels.size() * sizeof(glm::vec3));
}

bool isPanoramaFile(const std::filesystem::path& path) {
    return extensionOf(path) == ".hdr" || extensionOf(path) == ".exr";
}

std::shared_ptr<const EnvironmentMap> loadEnvironment(std::string_view nameOrPath,
                                                      const std::filesystem::path& folder) {
    if (nameOrPath == kStudio) {
        static const auto studio =
            std::make_shared<const EnvironmentMap>(prepareEnvironment(studioPanorama(), kStudio));
        return studio;
    }
    const std::filesystem::path path =
        findReferencedFile(nameOrPath, folder).value_or(folder / pathFromUtf8(nameOrPath));
    if (std::error_code ignored; !path.has_extension() && !std::filesystem::exists(path, ignored)) {
        throw InputError(
            fmt::format("unknown environment \"{}\"; give {}, or an .hdr or .exr file", nameOrPath, kStudio));
    }
    const FloatImage panorama = decodePanorama(readBytes(path), toUtf8(path));
    return std::make_shared<const EnvironmentMap>(prepareEnvironment(panorama, toUtf8(absolutePath(path))));
}

}  // namespace shadelab
