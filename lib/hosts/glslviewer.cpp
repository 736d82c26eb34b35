// One fragment shader in a file of its own, with main() or with mainImage().
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "hosts/host.hpp"
#include "io/files.hpp"

namespace shadelab {
namespace {

bool isFragmentFile(const HostFile& file) {
    const std::string extension = extensionOf(pathFromUtf8(file.name));
    return extension == ".glsl" || extension == ".frag" || extension == ".fs";
}

void readFragmentFile(const HostFile& file, Effect& effect) {
    effect.description = file.text.starts_with("//") ? trim(split(file.text, '\n').front().substr(2)) : "";
    effect.passes.push_back({"Image", {file.name, file.text}});
}

void writeFragmentFile(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
                       const FileSink& sink) {
    if (effect.passes.size() != 1) {
        throw InputError(original.name + " can hold only one pass");
    }
    const std::string bytes = effect.files.empty() ? "" : readBytes(effect.files.front());
    sink(path, encodeTextLike(bytes, effect.common.text + effect.passes.front().fragment.text));
}

}  // namespace

Host glslViewerHost() {
    return {"a .frag, .fs or .glsl file", isFragmentFile, readFragmentFile, writeFragmentFile};
}

}  // namespace shadelab
