#include <fstream>  // Older releases need it for their writer, even without a file system.
#include <nlohmann/json.hpp>

#define TINYGLTF_IMPLEMENTATION
#include "io/models/gltf/tiny_gltf.hpp"
