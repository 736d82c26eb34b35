#pragma once

#include <string>

#include "io/models/model_context.hpp"
#include "scene/scene.hpp"

// Each takes the bytes of a file and frees them as early as it can.
namespace shadelab {

Node readObj(std::string bytes, ModelContext& context);
/// Reads both .gltf and .glb.
Node readGltf(std::string bytes, ModelContext& context);
Node readPly(std::string bytes, ModelContext& context);
Node readStl(std::string bytes, ModelContext& context);

}  // namespace shadelab
