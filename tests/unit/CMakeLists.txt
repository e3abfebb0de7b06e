# One program, tests/unit_NAME, for each folder here and for each module that has tests in C++.
find_package(GTest REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)

file(GLOB folders CONFIGURE_DEPENDS */*.cpp ${PROJECT_SOURCE_DIR}/modules/*/tests/*.cpp)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)

foreach(folder IN LISTS folders)
    string(REGEX REPLACE "/tests$" "" name ${folder})
    cmake_path(GET name FILENAME name)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(unit_${name} ${sources})
    if(TARGET ${name}_parts)
        target_include_directories(unit_${name} PRIVATE ${folder}/..)
        target_link_libraries(unit_${name} PRIVATE ${name}_parts)
    elseif(name STREQUAL declarations)
        target_link_libraries(unit_declarations PRIVATE gatehouse_declarations)
    elseif(name STREQUAL runtime)
        target_sources(unit_runtime PRIVATE $<TARGET_OBJECTS:gatehouse_runtime>)
    endif()
    target_link_libraries(unit_${name} PRIVATE gatehouse_engine gatehouse_sessions gatehouse_common pam
                                               GTest::gmock GTest::gtest_main gatehouse_describe ${RAPIDCHECK_LIBRARY})
    # The code under test keeps its optimisation; the tests compile faster without.
    target_compile_options(unit_${name} PRIVATE -O0 -U_FORTIFY_SOURCE)
    set_target_properties(unit_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
