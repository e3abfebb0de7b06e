# Settings for all code that ships.
function(gatehouse_product target)
    target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${GATEHOUSE_WARNINGS}>")
    set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    get_target_property(type ${target} TYPE)
    if(NOT target STREQUAL standard_headers AND type MATCHES "^(STATIC|OBJECT)_LIBRARY$")
        target_precompile_headers(${target} REUSE_FROM standard_headers)
    endif()
endfunction()

# Reading these is half the cost of compiling a small module. The linter does without, so it sees a missing include.
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/empty.cpp CONTENT "")
add_library(standard_headers OBJECT ${PROJECT_BINARY_DIR}/generated/empty.cpp)
gatehouse_product(standard_headers)
target_precompile_headers(standard_headers PRIVATE <algorithm> <array> <chrono> <functional> <map> <memory> <optional>
                          <set> <span> <string> <variant> <vector> <tl/expected.hpp>)

# A static library of the sources in a folder. Its users see only the folder's include/. Further arguments are what it
# links to.
function(gatehouse_component target folder)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_library(${target} STATIC ${sources})
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/include)
        target_include_directories(${target} PUBLIC ${folder}/include)
    endif()
    target_link_libraries(${target} PUBLIC ${ARGN})
    gatehouse_product(${target})
endfunction()

# Settings for a library that other people's processes load; docs/architecture.md has the reasons.
function(gatehouse_loadable target version_script)
    gatehouse_product(${target})
    target_link_options(${target} PRIVATE LINKER:-z,nodelete,--version-script=${version_script})
    target_link_libraries(${target} PRIVATE gatehouse_static_runtime)
    set_target_properties(${target} PROPERTIES SKIP_BUILD_RPATH ON LINK_DEPENDS ${version_script})
endfunction()

# Adds each folder directly under `parent` that has a CMakeLists.txt.
function(gatehouse_add_subdirectories parent)
    file(GLOB lists CONFIGURE_DEPENDS ${parent}/*/CMakeLists.txt)
    foreach(list IN LISTS lists)
        cmake_path(GET list PARENT_PATH folder)
        add_subdirectory(${folder})
    endforeach()
endfunction()
