set(CPACK_PACKAGE_CONTACT "The shadelab maintainers")
set(CPACK_PACKAGE_VENDOR shadelab)
set(CPACK_PACKAGE_DESCRIPTION "shadelab draws a scene with many lighting techniques, times them on this device,
measures how far each picture is from the exact one, and exports the fastest
shader that still looks right.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_PACKAGE_FILE_NAME shadelab-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)

set(CPACK_GENERATOR ZIP)
if(NOT WIN32)
    list(APPEND CPACK_GENERATOR TGZ)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND EXISTS /etc/debian_version)
    list(APPEND CPACK_GENERATOR DEB)
endif()

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# EGL is opened at run time, where the scan for libraries cannot see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libegl1, libgl1-mesa-dri")
# The viewer's window, then what find_package(shadelab) looks for.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libgl1, libfmt-dev, libhwy-dev, libdraco-dev, libmeshoptimizer-dev, libopenexr-dev, libwebp-dev")
include(CPack)
