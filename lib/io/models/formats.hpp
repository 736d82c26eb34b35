#pragma once

#include <iosfwd>
#include <string>

#include "io/models/model_context.hpp"
#include "scene/scene.hpp"

namespace shadelab {

// These refuse a large file that is plainly truncated or over the limits, without holding it in memory.
void screenObj(std::istream& file, std::size_t size, const ModelContext& context);
void screenGltf(std::istream& file, std::size_t size, const ModelContext& context);
void screenPly(std::istream& file, std::size_t size, const ModelContext& context);
void screenStl(std::istream& file, std::size_t size, const ModelContext& context);

// These take the bytes of a file, and free them as early as they can.
Node readObj(std::string bytes, ModelContext& context);
/// Reads both .gltf and .glb.
Node readGltf(std::string bytes, ModelContext& context);
Node readPly(std::string bytes, ModelContext& context);
Node readStl(std::string bytes, ModelContext& context);

}  // namespace shadelab
