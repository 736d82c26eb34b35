#pragma once

// Our copy parses in double precision. Its own namespace keeps it apart from any other in the same program.
#define TINYOBJLOADER_USE_DOUBLE
#define tinyobj shadelab_tinyobj
#include <tiny_obj_loader.h>
#undef tinyobj

namespace shadelab {
namespace tinyobj = ::shadelab_tinyobj;
}
