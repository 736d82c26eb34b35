#include "io/images/texture_file.hpp"

#include <algorithm>
#include <array>
#include <glm/geometric.hpp>
#include <span>
#include <vector>

#include "core/path.hpp"
#include "core/text.hpp"
#include "io/images/image_file.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kLongestPath = 4096;

std::optional<std::filesystem::path> entryInAnyCase(const std::filesystem::path& folder,
                                                    std::string_view name) {
    std::error_code error;
    std::filesystem::path exact = folder / pathFromUtf8(name);
    if (std::filesystem::exists(exact, error)) {
        return exact;
    }
    const std::string wanted = lowerAscii(name);
    std::optional<std::filesystem::path> found;
    for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error), end;
         !error && entry != end; entry.increment(error)) {
        const std::filesystem::path candidate = folder / entry->path().filename();
        // The least, so that the choice does not depend on the order of the listing.
        if (lowerAscii(toUtf8(candidate.filename())) == wanted && (!found || candidate < *found)) {
            found = candidate;
        }
    }
    return found;
}

std::optional<std::filesystem::path> fileInAnyCase(std::filesystem::path path,
                                                   std::span<const std::string_view> names) {
    for (const std::string_view name : names) {
        const std::optional<std::filesystem::path> entry = entryInAnyCase(path, name);
        if (!entry) {
            return std::nullopt;
        }
        path = *entry;
    }
    std::error_code error;
    return std::filesystem::is_regular_file(path, error) ? std::optional(path) : std::nullopt;
}

}  // namespace

std::optional<std::filesystem::path> findNamedFile(std::string_view reference,
                                                   const std::filesystem::path& folder) {
    std::string slashed(reference);
    std::ranges::replace(slashed, '\\', '/');
    std::error_code error;
    if (std::filesystem::path exact = folder / pathFromUtf8(slashed);
        std::filesystem::is_regular_file(exact, error)) {
        return exact;
    }
    std::vector<std::string_view> names = split(slashed, '/');
    std::erase(names, std::string_view());
    return names.empty() || reference.size() > kLongestPath ? std::nullopt : fileInAnyCase(folder, names);
}

std::optional<std::filesystem::path> findReferencedFile(std::string_view reference,
                                                        const std::filesystem::path& folder) {
    if (reference.size() > kLongestPath) {
        return std::nullopt;
    }
    if (std::optional<std::filesystem::path> named = findNamedFile(reference, folder)) {
        return named;
    }
    std::string slashed(reference);
    std::ranges::replace(slashed, '\\', '/');
    std::vector<std::string_view> names = split(slashed, '/');
    std::erase(names, std::string_view());
    // Ever shorter tails of the path, down to the bare name.
    for (std::size_t first = 1; first < names.size(); ++first) {
        if (auto found = fileInAnyCase(folder, std::span(names).subspan(first))) {
            return found;
        }
    }
    if (names.empty()) {
        return std::nullopt;
    }
    // Downloads often keep the model in one folder and its textures in another beside it.
    for (const std::filesystem::path& parent : {folder, folder / ".."}) {
        for (const std::string_view usual : {"textures", "texture", "tex", "maps", "images"}) {
            if (auto found = fileInAnyCase(parent, std::array{usual, names.back()})) {
                return found;
            }
        }
    }
    return std::nullopt;
}

Image resampled(const Image& image, Size size) {
    Image result(size);
    for (int y = 0; y < size.height; ++y) {
        for (int x = 0; x < size.width; ++x) {
            result.at(x, y) = image.at(static_cast<int>((x + 0.5) * image.size.width / size.width),
                                       static_cast<int>((y + 0.5) * image.size.height / size.height));
        }
    }
    return result;
}

std::filesystem::path locateFile(std::string_view reference, const std::filesystem::path& folder) {
    return absolutePath(findReferencedFile(reference, folder).value_or(folder / pathFromUtf8(reference)));
}

bool looksLikeNormalMap(const Image& image) {
    constexpr std::size_t kSamples = 4096;
    constexpr int kGreyTolerance = 8;
    // An odd stride does not stay in one column of an image whose width is a power of two.
    const std::size_t stride = (image.pixels.size() / kSamples) | 1U;
    std::size_t coloured = 0;
    std::size_t normals = 0;
    for (std::size_t i = 0; i < image.pixels.size(); i += stride) {
        const Rgba8 pixel = image.pixels[i];
        // Grey says nothing: atlases of normals have black or grey between their islands.
        if (std::max({pixel.r, pixel.g, pixel.b}) - std::min({pixel.r, pixel.g, pixel.b}) > kGreyTolerance) {
            const glm::vec3 vector = glm::vec3(pixel.r, pixel.g, pixel.b) / 127.5F - 1.0F;
            ++coloured;
            normals += vector.z > 0.2F && std::abs(glm::length(vector) - 1) < 0.25F ? 1 : 0;
        }
    }
    return coloured > 0 && 4 * normals >= 3 * coloured;
}

Image decodeBumpMap(std::string_view bytes, const std::string& name, Wrap wrap) {
    if (Image image = decodeImage(bytes, name); looksLikeNormalMap(image)) {
        return image;
    }
    return normalMapFrom(decodeHeightMap(bytes, name), kDefaultHeightScale, wrap, wrap);
}

}  // namespace shadelab
