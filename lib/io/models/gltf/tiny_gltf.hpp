#pragma once

// tinygltf only turns JSON into structures here. Buffers and images never reach it, which also avoids its
// callbacks, whose form changes between releases. Its own namespace keeps it apart from any other copy.
#define TINYGLTF_NO_FS
#define TINYGLTF_NO_EXTERNAL_IMAGE
#define TINYGLTF_NO_INCLUDE_JSON
#define TINYGLTF_NO_STB_IMAGE
#define TINYGLTF_NO_STB_IMAGE_WRITE
#define tinygltf shadelab_tinygltf
#include <tiny_gltf.h>
#undef tinygltf

namespace shadelab {
namespace tinygltf = ::shadelab_tinygltf;
}
