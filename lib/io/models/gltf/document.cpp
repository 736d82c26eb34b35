#include "io/models/gltf/document.hpp"

#include <fmt/core.h>

#include <set>

#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "io/models/formats.hpp"
#include "io/models/gltf/compression.hpp"
#include "io/models/gltf/uri.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

struct GlbChunks {
    std::string_view json;
    std::string_view binary;
};

constexpr std::size_t kGlbHeaderBytes = 12;
constexpr std::size_t kGlbChunkHeaderBytes = 8;

std::size_t checkedGlbLength(std::string_view head, std::size_t fileSize, const ModelContext& context) {
    if (head.size() < kGlbHeaderBytes + kGlbChunkHeaderBytes) {
        context.refuse("the file is truncated: it is shorter than a GLB header");
    }
    if (const auto version = readBinary<std::uint32_t>(&head[4]); version != 2) {
        context.refuse(fmt::format("the file is GLB version {}; only 2 is read", version));
    }
    const std::size_t length = readBinary<std::uint32_t>(&head[8]);
    if (length > fileSize) {
        context.refuse(fmt::format("the file is truncated: its header claims {} bytes, but it holds {}",
                                   length, fileSize));
    }
    return length;
}

GlbChunks splitGlb(std::string_view bytes, const ModelContext& context) {
    const std::size_t length = checkedGlbLength(bytes, bytes.size(), context);
    GlbChunks chunks;
    for (std::size_t at = kGlbHeaderBytes; at + kGlbChunkHeaderBytes <= length;) {
        const std::size_t size = readBinary<std::uint32_t>(&bytes[at]);
        const std::string_view type = bytes.substr(at + 4, 4);
        at += kGlbChunkHeaderBytes;
        if (size > length - at) {
            context.refuse(fmt::format("the file is truncated: a chunk claims {} bytes, but {} are left",
                                       size, length - at));
        }
        if (type == "JSON" && chunks.json.empty()) {
            // Some writers pad with zeros rather than spaces.
            chunks.json = bytes.substr(at, size);
            chunks.json = chunks.json.substr(0, chunks.json.find('\0'));
        } else if (type.starts_with("BIN") && chunks.binary.empty()) {
            chunks.binary = bytes.substr(at, size);
        }
        at += size;
    }
    return chunks;
}

}  // namespace

void screenGltf(std::istream& file, std::size_t size, const ModelContext& context) {
    if (const std::string head = readChunk(file); head.starts_with("glTF")) {
        checkedGlbLength(head, size, context);
    }
}

GltfDocument::GltfDocument(std::string bytes, ModelContext& context) : context_(context) {
    GlbChunks chunks;
    if (bytes.starts_with("glTF")) {
        glb_ = std::move(bytes);
        chunks = splitGlb(glb_, context);
        bytes = chunks.json;
        dataBytes_ = chunks.binary.size();
    }
    GltfJson json = screenGltfJson(decodeText(std::move(bytes)), context);
    parseStructure(json.structure);
    imageSources_ = std::move(json.images);
    lenses_ = std::move(json.lenses);
    skins_ = std::move(json.skins);
    // A buffer that only compressed views point into need not exist, whether or not it is marked.
    std::set<int> placeholders;
    for (const tinygltf::BufferView& view : model_.bufferViews) {
        placeholders.insert(meshoptOf(view) != nullptr && view.buffer > 0 ? view.buffer : -1);
    }
    for (const GltfSource& source : json.buffers) {
        const std::size_t index = buffers_.size();
        if (source.isFallback || (source.uri.empty() && placeholders.contains(static_cast<int>(index)))) {
            buffers_.emplace_back();
            continue;
        }
        const std::string_view data =
            loadBuffer(source, index, index == 0 ? chunks.binary : std::string_view());
        if (source.byteLength > data.size()) {
            context.refuse(fmt::format("buffer {} is truncated: it claims {} bytes, but holds {}", index,
                                       source.byteLength, data.size()));
        }
        buffers_.push_back(data.substr(0, source.byteLength));
    }
    decodeMeshoptViews(*this, model_);
    decodeDracoPrimitives(*this, model_);
}

void GltfDocument::reserveDecoded(std::uint64_t bytes) {
    if (bytes > limits::kFileBytes - decodedBytes_) {
        context_.refuse(fmt::format("the compressed data would take more than the limit of {} bytes",
                                    limits::kFileBytes));
    }
    decodedBytes_ += bytes;
}

int GltfDocument::addBuffer(std::string bytes) {
    dataBytes_ += bytes.size();
    buffers_.push_back(storage_[fmt::format("decoded {}", buffers_.size())] = std::move(bytes));
    return static_cast<int>(buffers_.size()) - 1;
}

void GltfDocument::parseStructure(const std::string& json) {
    std::string error;
    std::string warning;
    const bool loaded = tinygltf::TinyGLTF().LoadASCIIFromString(&model_, &error, &warning, json.data(),
                                                                 static_cast<unsigned>(json.size()), "");
    // It also reports success after dropping what it could not read.
    if (!loaded || !error.empty()) {
        context_.refuse(
            fmt::format("the file is not valid glTF: {}", trim(split(error, '\n').front()).substr(0, 300)));
    }
}

std::string_view GltfDocument::loadBuffer(const GltfSource& source, std::size_t index,
                                          std::string_view binaryChunk) {
    const std::string name = fmt::format("buffer {}", index);
    if (source.uri.empty()) {
        return binaryChunk;
    }
    if (isRemoteUri(source.uri)) {
        context_.refuse(fmt::format("{} is at {}; only local files are read", name, excerpt(source.uri)));
    }
    std::optional<std::filesystem::path> path;
    if (!isDataUri(source.uri)) {
        const std::string reference = pathOfUri(source.uri, context_.folder());
        path = findLocalFile(reference, context_.folder());
        if (!path) {
            context_.refuse(fmt::format("{} is in {}, which was not found", name, excerpt(reference)));
        }
    }
    const auto [entry, isNew] =
        storage_.try_emplace(path ? "file " + toUtf8(path->lexically_normal()) : name);
    if (isNew) {
        entry->second = path ? context_.read(*path) : decodeData(source.uri, name);
        dataBytes_ += entry->second.size();
    }
    return entry->second;
}

std::string GltfDocument::decodeData(std::string_view uri, std::string_view name) const {
    std::optional<std::string> bytes = decodeDataUri(uri);
    if (!bytes) {
        context_.refuse(fmt::format("{} has a malformed data URI", name));
    }
    return std::move(*bytes);
}

void GltfDocument::checkIndex(int index, std::size_t count, std::string_view noun) const {
    if (index < 0 || static_cast<std::size_t>(index) >= count) {
        context_.refuse(
            fmt::format("{} index {} is out of range: the file has {}, counted from 0", noun, index, count));
    }
}

glm::dvec4 GltfDocument::vector(const std::vector<double>& numbers, std::size_t count,
                                const glm::dvec4& fallback, std::string_view name) const {
    if (!numbers.empty() && numbers.size() != count) {
        context_.refuse(fmt::format("\"{}\" has {} numbers, but needs {}", name, numbers.size(), count));
    }
    glm::dvec4 result = fallback;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        result[static_cast<int>(i)] = numbers[i];
    }
    return result;
}

std::string_view GltfDocument::bytesOfView(int bufferView) const {
    const tinygltf::BufferView& view = at(model_.bufferViews, bufferView, "buffer view");
    return bytesOfBuffer(view.buffer, view.byteOffset, view.byteLength, bufferView);
}

std::string_view GltfDocument::bytesOfBuffer(int index, std::size_t offset, std::size_t length,
                                             int bufferView) const {
    const std::string_view buffer = at(buffers_, index, "buffer");
    if (offset > buffer.size() || length > buffer.size() - offset) {
        context_.refuse(fmt::format("buffer view {} reaches past its buffer: it ends at byte {} of {}",
                                    bufferView, offset + length, buffer.size()));
    }
    return buffer.substr(offset, length);
}

std::shared_ptr<const Image> GltfDocument::image(int index) {
    const auto [entry, isNew] = images_.try_emplace(index);
    if (isNew) {
        entry->second = loadImage(at(imageSources_, index, "image"), fmt::format("image {}", index));
    }
    return entry->second;
}

std::shared_ptr<const Image> GltfDocument::loadImage(const GltfSource& source, const std::string& name) {
    if (source.bufferView >= 0) {
        return context_.decodeTexture(bytesOfView(source.bufferView), name, decodeImage);
    }
    if (isDataUri(source.uri)) {
        return context_.decodeTexture(decodeData(source.uri, name), name, decodeImage);
    }
    if (isRemoteUri(source.uri)) {
        context_.warn(fmt::format("texture {} is left out; only local files are read", excerpt(source.uri)));
        return nullptr;
    }
    return context_.texture(pathOfUri(source.uri, context_.folder()), context_.folder(), decodeImage);
}

const tinygltf::Value& memberOf(const tinygltf::Value& object, const std::string& key) {
    static const tinygltf::Value kAbsent;
    return object.Has(key) ? object.Get(key) : kAbsent;
}

const tinygltf::Value& extensionIn(const tinygltf::ExtensionMap& extensions, const std::string& name) {
    static const tinygltf::Value kAbsent;
    return extensions.contains(name) ? extensions.at(name) : kAbsent;
}

int integerOf(const tinygltf::Value& value, int fallback) {
    return value.IsNumber() ? static_cast<int>(std::clamp(value.GetNumberAsDouble(), -1.0, 2147483647.0))
                            : fallback;
}

std::vector<double> numbersOf(const tinygltf::Value& value) {
    if (value.IsArray()) {
        return mapped(value.Get<tinygltf::Value::Array>(), &tinygltf::Value::GetNumberAsDouble);
    }
    return value.IsNumber() ? std::vector{value.GetNumberAsDouble()} : std::vector<double>();
}

}  // namespace shadelab
