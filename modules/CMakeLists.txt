# Each folder pam_NAME with a module.cpp is a module, and makes these targets:
#   pam_NAME        lib/security/pam_NAME.so
#   pam_NAME_entry  module.cpp alone, which libpam can link in
#   pam_NAME_parts  its other sources, which pamctl, unit tests and fuzzers can link to
# Files in its etc/ are copied to etc/ of the build. A CMakeLists.txt of its own adds libraries and programs.
add_library(gatehouse_module_parts INTERFACE)

function(gatehouse_module_parts name)
    file(GLOB parts CONFIGURE_DEPENDS ${name}/*.cpp)
    list(FILTER parts EXCLUDE REGEX "/module\\.cpp$")
    if(parts)
        add_library(${name}_parts STATIC ${parts})
        gatehouse_product(${name}_parts)
    else()
        add_library(${name}_parts INTERFACE)
    endif()
    target_link_libraries(${name}_parts INTERFACE gatehouse_sdk)
    target_link_libraries(gatehouse_module_parts INTERFACE ${name}_parts)
endfunction()

function(gatehouse_module_files name)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${name}/etc/*)
    foreach(file IN LISTS files)
        configure_file(${name}/${file} ${PROJECT_BINARY_DIR}/${file} COPYONLY)
    endforeach()
endfunction()

function(gatehouse_module name)
    gatehouse_module_parts(${name})
    gatehouse_module_files(${name})

    add_library(${name}_entry OBJECT ${name}/module.cpp)
    target_compile_definitions(${name}_entry PRIVATE GATEHOUSE_MODULE_NAME=${name})
    gatehouse_product(${name}_entry)

    add_library(${name} MODULE $<TARGET_OBJECTS:${name}_entry>)
    # The linker keeps a library only if something before it needs it.
    target_link_libraries(${name} PRIVATE ${name}_parts gatehouse_sdk pam)
    gatehouse_loadable(${name} ${CMAKE_CURRENT_SOURCE_DIR}/module.map)
    set_target_properties(${name} PROPERTIES PREFIX "" LINKER_LANGUAGE CXX
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/security)
endfunction()

# A module's own program, in sbin/. Further arguments are what it links to.
function(gatehouse_module_program name source)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ${ARGN})
    gatehouse_product(${name})
    if(NOT GATEHOUSE_SANITIZE)
        target_link_options(${name} PRIVATE -static-libstdc++)
        target_link_libraries(${name} PRIVATE gatehouse_runtime)
    endif()
    set_target_properties(${name} PROPERTIES SKIP_BUILD_RPATH ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/sbin)
endfunction()

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} pam_*/module.cpp)
list(TRANSFORM modules REPLACE "/module\\.cpp$" "")
foreach(name IN LISTS modules)
    gatehouse_module(${name})
endforeach()
gatehouse_add_subdirectories(.)

set(GATEHOUSE_MODULES ${modules} PARENT_SCOPE)
