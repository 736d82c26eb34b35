#define TINYOBJLOADER_IMPLEMENTATION
#include "io/models/tiny_obj.hpp"
