shadelab_module(report USES core scene io technique analysis render measure)
target_include_directories(shadelab_report SYSTEM PRIVATE ${SHADELAB_JSON_INCLUDE})
