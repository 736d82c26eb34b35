#include "core/embedded.hpp"

#include "core/ranges.hpp"

namespace shadelab {
namespace {

#include "embedded_files.inc"

}  // namespace

std::span<const EmbeddedFile> embeddedFiles() {
    return kFiles;
}

std::optional<std::string_view> embeddedFile(std::string_view name) {
    const EmbeddedFile* file = findBy(kFiles, name, &EmbeddedFile::name);
    return file != nullptr ? std::optional(file->content) : std::nullopt;
}

}  // namespace shadelab
