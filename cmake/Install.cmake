include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(SHADELAB_NOTICES "" CACHE PATH "A folder with the licences of libraries that are linked in, to install")
install(DIRECTORY glsl DESTINATION ${CMAKE_INSTALL_DATADIR}/shadelab)
install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
# The pages link to these by their paths in the checkout.
install(DIRECTORY tests/golden/golden DESTINATION ${CMAKE_INSTALL_DOCDIR}/tests/golden)
install(FILES tests/golden/suite.json DESTINATION ${CMAKE_INSTALL_DOCDIR}/tests/golden)
install(FILES glsl/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR}/glsl)
if(SHADELAB_NOTICES)
    install(DIRECTORY ${SHADELAB_NOTICES}/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party)
endif()

if(SHADELAB_APP)
    install(TARGETS shadelab)
    if(UNIX)
        set(data ${CMAKE_INSTALL_DATADIR})
        install(FILES data/completion/shadelab.bash DESTINATION ${data}/bash-completion/completions RENAME shadelab)
        install(FILES data/completion/shadelab.zsh DESTINATION ${data}/zsh/vendor-completions RENAME _shadelab)
        install(FILES data/completion/shadelab.fish DESTINATION ${data}/fish/vendor_completions.d)
    endif()
endif()

if(SHADELAB_INSTALL_LIBRARY)
    list(TRANSFORM SHADELAB_MODULES PREPEND shadelab_ OUTPUT_VARIABLE modules)
    install(TARGETS shadelab_public shadelab_glad ${modules} EXPORT shadelab
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/shadelab
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(DIRECTORY include/shadelab TYPE INCLUDE)

    set(package ${CMAKE_INSTALL_LIBDIR}/cmake/shadelab)
    write_basic_package_version_file(shadelabConfigVersion.cmake COMPATIBILITY SameMinorVersion)
    install(EXPORT shadelab NAMESPACE shadelab:: FILE shadelabTargets.cmake DESTINATION ${package})
    install(FILES cmake/shadelabConfig.cmake cmake/Highway.cmake cmake/Codecs.cmake
        ${PROJECT_BINARY_DIR}/shadelabConfigVersion.cmake DESTINATION ${package})
endif()
