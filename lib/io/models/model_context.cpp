#include "io/models/model_context.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "io/images/texture_file.hpp"

namespace shadelab {

ModelContext::ModelContext(const std::filesystem::path& path) : name_(toUtf8(path)), files_{path} {}

void ModelContext::refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", name_, cause));
}

void ModelContext::refuseAt(std::size_t line, std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line, cause));
}

void ModelContext::checkTriangleCount(std::uint64_t triangles) const {
    if (triangles > limits::kTriangles) {
        refuse(fmt::format("the model is over the limit of {} triangles", limits::kTriangles));
    }
}

void ModelContext::warn(const std::string& message) {
    constexpr std::size_t kMostWarnings = 50;
    if (warnings_.size() <= kMostWarnings && warnings_.insert(message).second) {
        shadelab::warn(name_ + ": " +
                       (warnings_.size() > kMostWarnings ? "more warnings are not shown" : message));
    }
}

std::string ModelContext::read(const std::filesystem::path& path) {
    files_.push_back(path);
    return readBytes(path);
}

std::shared_ptr<const Image> ModelContext::texture(std::string_view reference,
                                                   const std::filesystem::path& folder, const Decoder& decode,
                                                   std::string_view use) {
    const std::optional<std::filesystem::path> path = findLocalFile(reference, folder);
    if (!path) {
        warn(fmt::format("texture {} was not found", excerpt(reference)));
        return nullptr;
    }
    const auto [entry, isNew] = textures_.try_emplace({path->lexically_normal(), std::string(use)});
    if (isNew) {
        entry->second = decodeTexture(read(*path), toUtf8(*path), decode);
    }
    return entry->second;
}

std::shared_ptr<const Image> ModelContext::decodeTexture(std::string_view bytes, const std::string& name,
                                                         const Decoder& decode) {
    try {
        return std::make_shared<const Image>(decode(bytes, name));
    } catch (const InputError& error) {
        // A PNG or JPEG that fails is damaged or too large. Anything else is likely a TIFF or DDS.
        if (bytes.starts_with("\x89PNG") || bytes.starts_with("\xFF\xD8")) {
            refuse(error.what());
        }
        warn(fmt::format("a texture is left out: {}", error.what()));
        return nullptr;
    }
}

std::optional<std::filesystem::path> findLocalFile(std::string_view reference,
                                                   const std::filesystem::path& folder) {
    // To Windows, two leading slashes name a server.
    const std::size_t slashes = std::min(reference.find_first_not_of("/\\"), reference.size());
    return findReferencedFile(reference.substr(slashes > 1 ? slashes : 0), folder);
}

std::string excerpt(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.size(), 160);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) {
        --length;
    }
    std::string shown(text.substr(0, length));
    std::replace(shown.begin(), shown.end(), '\0', '?');
    return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

}  // namespace shadelab
