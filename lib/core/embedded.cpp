#include "core/embedded.hpp"

namespace shadelab {
namespace {

#include "embedded_files.inc"

}  // namespace

std::span<const EmbeddedFile> embeddedFiles() {
    return kFiles;
}

std::optional<std::string_view> embeddedFile(std::string_view name) {
    for (const EmbeddedFile& file : kFiles) {
        if (file.name == name) {
            return file.content;
        }
    }
    return std::nullopt;
}

}  // namespace shadelab
