#pragma once

#include "io/models/gltf/document.hpp"

// These rewrite the document's model to point at plain data, so that nothing after them knows of compression.
// Each checks the size that the data claims before it decodes.
namespace shadelab {

/// The view's EXT_meshopt_compression, or null.
const tinygltf::Value* meshoptOf(const tinygltf::BufferView& view);
void decodeMeshoptViews(GltfDocument& document, tinygltf::Model& model);

void decodeDracoPrimitives(GltfDocument& document, tinygltf::Model& model);

}  // namespace shadelab
