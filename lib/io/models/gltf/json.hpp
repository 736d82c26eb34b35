#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "io/models/model_context.hpp"

namespace shadelab {

/// Where the bytes of a buffer or an image are.
struct GltfSource {
    std::string uri;
    int bufferView = -1;
    std::size_t byteLength = 0;
};

struct GltfJson {
    std::string structure;  ///< The JSON that is left for tinygltf.
    std::vector<GltfSource> buffers;
    std::vector<GltfSource> images;
};

/// Checks the version, the extensions, and the types of the values that we use; tinygltf would put its
/// default in place of a wrong one. Takes out the buffers, the images and all that we skip.
GltfJson screenGltfJson(const std::string& text, ModelContext& context);

}  // namespace shadelab
