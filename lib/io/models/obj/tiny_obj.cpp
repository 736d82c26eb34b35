#define TINYOBJLOADER_IMPLEMENTATION
#include "io/models/obj/tiny_obj.hpp"
