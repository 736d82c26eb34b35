target_link_libraries(golden_tests PRIVATE shadelab_measure)

# The goldens are llvmpipe's, so they are compared only where Mesa can be asked for it.
if(TARGET shadelab AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
    add_test(NAME screenshots
        COMMAND shadelab check ${CMAKE_CURRENT_SOURCE_DIR}/suite.json
            --failures ${PROJECT_BINARY_DIR}/screenshots --html ${PROJECT_BINARY_DIR}/screenshots/report.html)
    set_tests_properties(screenshots PROPERTIES ENVIRONMENT LIBGL_ALWAYS_SOFTWARE=1)

    # Sanitizers would only find these drivers' own leaks.
    if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
        add_test(NAME drivers COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/drivers_test.sh $<TARGET_FILE:shadelab>
            ${PROJECT_BINARY_DIR}/screenshots)
        # Its verdicts come from wall time, which another test on the same cores would disturb.
        set_tests_properties(drivers PROPERTIES RUN_SERIAL ON)
    endif()
endif()
