# What every module uses. A library that one folder needs is found in that folder.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_path(SHADELAB_GLM_INCLUDE glm/glm.hpp REQUIRED)
find_path(SHADELAB_JSON_INCLUDE nlohmann/json.hpp REQUIRED)
