#pragma once

#include "core/path.hpp"
#include "hosts/host.hpp"

// Effects as people save them, for any host. Every failure is an InputError.
namespace shadelab {

constexpr Size kImageShaderSize{1280, 720};

/// Whether any host recognises the file.
bool isEffect(const HostFile& file);
/// The same by its name alone.
inline bool isEffectFile(const std::filesystem::path& path) {
    return isEffect({toUtf8(path)});
}

std::vector<std::string> builtInShaderNames();

/// A host's file or builtin:NAME.
HostFile openHostFile(std::string_view source);
std::shared_ptr<const Effect> readEffect(const HostFile& file);
/// A host's file or builtin:NAME.
std::shared_ptr<const Effect> loadEffect(std::string_view source);

/// In the form of the file that it was read from.
void saveEffect(const Effect& effect, const std::filesystem::path& path, const FileSink& sink = writeFile);

/// An image file, builtin:NAME or @SOURCE.
Channel loadChannel(std::string_view source, const std::filesystem::path& folder = {});

}  // namespace shadelab
