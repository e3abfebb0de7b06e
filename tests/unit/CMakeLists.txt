# One program, tests/unit_NAME, for each folder here, so that each builds alone.
find_package(GTest REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)

file(GLOB_RECURSE folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)

foreach(folder IN LISTS folders)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(unit_${folder} ${sources})
    target_link_libraries(unit_${folder} PRIVATE gatehouse_stack gatehouse_os GTest::gmock GTest::gtest_main
                                                 ${RAPIDCHECK_LIBRARY})
    foreach(subject ${folder}_parts gatehouse_${folder})
        if(TARGET ${subject})
            target_link_libraries(unit_${folder} PRIVATE ${subject} gatehouse_sdk pam)
        endif()
    endforeach()
    # The code under test keeps its optimisation; the tests compile faster without.
    target_compile_options(unit_${folder} PRIVATE -O0 -U_FORTIFY_SOURCE)
    set_target_properties(unit_${folder} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
