#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "io/models/model_context.hpp"
#include "scene/camera.hpp"

namespace shadelab {

/// Where the bytes of a buffer or an image are.
struct GltfSource {
    std::string uri;
    int bufferView = -1;
    std::size_t byteLength = 0;
    bool isFallback = false;  ///< It only holds the place of data that meshopt compressed.
};

struct GltfSkin {
    std::vector<int> joints;
    int inverseBindMatrices = -1;
};

/// The name that KHR_draco_mesh_compression has in GltfJson::structure.
constexpr const char* kDracoExtension = "draco";

struct GltfJson {
    std::string structure;  ///< The JSON that is left for tinygltf.
    std::vector<GltfSource> buffers;
    std::vector<GltfSource> images;
    std::vector<Lens> lenses;
    std::vector<GltfSkin> skins;
};

/// Checks the version, the extensions, and the types of the values that we use; tinygltf would put its
/// default in place of a wrong one. Takes out what GltfJson lists, and all that we skip.
GltfJson screenGltfJson(const std::string& text, ModelContext& context);

}  // namespace shadelab
