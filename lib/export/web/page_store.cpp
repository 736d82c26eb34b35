#include "export/web/page_store.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "io/images/image_file.hpp"
#include "report/markup.hpp"
#include "scene/mipmaps.hpp"

namespace shadelab {

void PageStore::requireRoom(std::size_t bytes) {
    // The rest of a page, its scripts included, is far smaller than this.
    constexpr std::size_t kRestOfPage = std::size_t{1} << 20;
    if (bytes + kRestOfPage > limits::kWebPageBytes) {
        throw InputError(
            fmt::format("the page would be over the limit of {} MiB; use smaller textures or fewer triangles",
                        limits::kWebPageBytes >> 20));
    }
}

std::size_t PageStore::add(const Json& value) {
    return addText(jsonForScript(value));
}

std::size_t PageStore::addBytes(std::span<const std::byte> bytes) {
    requireRoom(bytes.size());
    return addText('"' + toBase64({reinterpret_cast<const char*>(bytes.data()), bytes.size()}) + '"');
}

const std::vector<std::size_t>& PageStore::addImage(const std::shared_ptr<const Image>& image,
                                                    Encoding encoding) {
    std::vector<std::size_t>& levels = images_[{image, encoding}];
    if (levels.empty()) {
        const bool hasAlpha = std::ranges::any_of(image->pixels, [](Rgba8 pixel) { return pixel.a != 255; });
        const auto addLevel = [&](const Image& level) {
            const std::string png = encodePng(level, hasAlpha);
            levels.push_back(addBytes(std::as_bytes(std::span(png))));
        };
        addLevel(*image);
        // Drivers differ in how they make mipmaps, so a page takes the lab's own.
        std::ranges::for_each(mipmapsBelow(*image, encoding), addLevel);
    }
    return levels;
}

std::size_t PageStore::addText(std::string json) {
    if (const auto known = places_.find(json); known != places_.end()) {
        return known->second;
    }
    bytes_ += json.size();
    requireRoom(bytes_);
    const std::size_t place = places_.size();
    places_.emplace(std::move(json), place);
    return place;
}

std::string PageStore::text() const {
    std::vector<std::string> values(places_.size());
    for (const auto& [json, place] : places_) {
        values[place] = json;
    }
    return "[\n" + join(values, ",\n") + "\n]";
}

std::string jsonForScript(const Json& json) {
    const std::string indented = json.dump();
    std::string text;
    for (const std::string_view line : split(indented, '\n')) {
        for (const char c : trim(line)) {
            c == '<' ? text += "\\u003c" : text += c;
        }
    }
    return text;
}

}  // namespace shadelab
