#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "io/models/gltf/compression.hpp"

#ifdef SHADELAB_HAS_MESHOPT
#include <meshoptimizer.h>
#endif

namespace shadelab {
namespace {

struct MeshoptStream {
    std::string_view bytes;
    std::size_t count = 0;
    std::size_t stride = 0;
    std::string mode;
    std::string filter;
};

/// The library only asserts these.
bool isWellFormed(const MeshoptStream& stream) {
    const std::size_t stride = stream.stride;
    if (stream.mode != "ATTRIBUTES") {
        return (stream.mode == "INDICES" || (stream.mode == "TRIANGLES" && stream.count % 3 == 0)) &&
               (stride == 2 || stride == 4) && stream.filter == "NONE";
    }
    const bool filterFits = stream.filter == "OCTAHEDRAL" || stream.filter == "COLOR" ? stride <= 8
                            : stream.filter == "QUATERNION"
                                ? stride == 8
                                : stream.filter == "NONE" || stream.filter == "EXPONENTIAL";
    return stride > 0 && stride <= 256 && stride % 4 == 0 && filterFits;
}

#ifdef SHADELAB_HAS_MESHOPT

/// Older releases of meshoptimizer lack this filter. A colour is luma and two signed chromas, and the highest
/// bit that is set in its alpha says how many bits each has.
template <typename Level>
void unfilterColors(std::string& plain) {
    for (std::size_t at = 0; at < plain.size(); at += 4 * sizeof(Level)) {
        std::array<Level, 4> stored{};
        std::memcpy(stored.data(), &plain[at], sizeof(stored));
        const int full = std::max((1 << std::bit_width(stored[3])) - 1, 1);
        const auto signedAt = [&](std::size_t index) {
            return stored[index] - (stored[index] >> (8 * sizeof(Level) - 1) << 8 * sizeof(Level));
        };
        const int orange = signedAt(1);
        const int green = signedAt(2);
        const std::array levels = {stored[0] + orange - green, stored[0] + green, stored[0] - orange - green,
                                   ((stored[3] << 1) & full) | (stored[3] & 1)};
        std::ranges::transform(levels, stored.begin(), [&](int level) {
            return static_cast<Level>(
                std::lround(std::clamp(1.0 * level / full, 0.0, 1.0) * std::numeric_limits<Level>::max()));
        });
        std::memcpy(&plain[at], stored.data(), sizeof(stored));
    }
}

/// Returns why it failed, or null.
const char* decodeStream(const MeshoptStream& stream, std::string& plain) {
    const auto decode = stream.mode == "ATTRIBUTES" ? meshopt_decodeVertexBuffer
                        : stream.mode == "TRIANGLES"
                            ? static_cast<decltype(&meshopt_decodeVertexBuffer)>(meshopt_decodeIndexBuffer)
                            : static_cast<decltype(&meshopt_decodeVertexBuffer)>(meshopt_decodeIndexSequence);
    if (decode(plain.data(), stream.count, stream.stride,
               reinterpret_cast<const unsigned char*>(stream.bytes.data()), stream.bytes.size()) != 0) {
        return "is damaged, or from a later meshoptimizer than this shadelab's; `gltfpack -i IN.glb -o "
               "OUT.glb` writes it plainly";
    }
    if (stream.filter == "COLOR") {
        (stream.stride == 4 ? unfilterColors<std::uint8_t> : unfilterColors<std::uint16_t>)(plain);
    } else if (stream.filter != "NONE") {
        const auto unfilter = stream.filter == "OCTAHEDRAL"   ? meshopt_decodeFilterOct
                              : stream.filter == "QUATERNION" ? meshopt_decodeFilterQuat
                                                              : meshopt_decodeFilterExp;
        unfilter(plain.data(), stream.count, stream.stride);
    }
    return nullptr;
}

#else

const char* decodeStream(const MeshoptStream& /*stream*/, std::string& /*plain*/) {
    return "needs meshoptimizer, which this shadelab was built without; `gltfpack -i IN.glb -o OUT.glb` "
           "writes it plainly";
}

#endif

}  // namespace

const tinygltf::Value* meshoptOf(const tinygltf::BufferView& view) {
    for (const char* name : {"EXT_meshopt_compression", "KHR_meshopt_compression"}) {
        if (view.extensions.contains(name)) {
            return &view.extensions.at(name);
        }
    }
    return nullptr;
}

void decodeMeshoptViews(GltfDocument& document, tinygltf::Model& model) {
    constexpr std::size_t kBestRatio = 1024;
    const auto refuse = [&](int view, std::string_view cause) {
        document.context().refuse(fmt::format("the meshopt data of buffer view {} {}", view, cause));
    };
    std::map<int, MeshoptStream> streams;
    for (int index = 0; index < static_cast<int>(model.bufferViews.size()); ++index) {
        const tinygltf::Value* extension = meshoptOf(model.bufferViews[index]);
        if (extension == nullptr) {
            continue;
        }
        const auto size = [&](const char* key) {
            return static_cast<std::size_t>(std::max(integerOf(memberOf(*extension, key)), 0));
        };
        const auto word = [&](const char* key) {
            return memberOf(*extension, key).IsString() ? memberOf(*extension, key).Get<std::string>()
                                                        : "NONE";
        };
        const MeshoptStream& stream =
            streams[index] = {document.bytesOfBuffer(integerOf(memberOf(*extension, "buffer")),
                                                     size("byteOffset"), size("byteLength"), index),
                              size("count"), size("byteStride"), word("mode"), word("filter")};
        if (!isWellFormed(stream)) {
            refuse(index,
                   fmt::format("cannot have the mode {}, the filter {}, {} elements and a stride of {}",
                               excerpt(stream.mode), excerpt(stream.filter), stream.count, stream.stride));
        }
        if (stream.count * stream.stride / kBestRatio > stream.bytes.size()) {
            refuse(index, fmt::format("is truncated: {} bytes cannot hold {} elements", stream.bytes.size(),
                                      stream.count));
        }
        document.reserveDecoded(stream.count * stream.stride);
    }
    for (const auto& [index, stream] : streams) {
        std::string plain(stream.count * stream.stride, '\0');
        if (const char* fault = decodeStream(stream, plain)) {
            refuse(index, fault);
        }
        tinygltf::BufferView& view = model.bufferViews[index];
        view.byteOffset = 0;
        view.byteLength = plain.size();
        view.buffer = document.addBuffer(std::move(plain));
    }
}

}  // namespace shadelab
