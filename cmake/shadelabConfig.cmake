# The library is static, so a program that uses it also links what it links. Their headers are never needed.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
if(WIN32 OR APPLE)
    find_dependency(glfw3)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/Highway.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/shadelabTargets.cmake)
