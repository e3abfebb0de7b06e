# Each folder pam_NAME with a module.cpp is a module, and makes these targets:
#   pam_NAME        lib/security/pam_NAME.so
#   pam_NAME_entry  module.cpp alone, which libpam and pamctl can link in
#   pam_NAME_parts  its other sources, which unit tests and fuzzers can link to
# Files in its etc/ are copied to etc/ of the build. A CMakeLists.txt of its own adds libraries and programs.
function(gatehouse_module_parts name)
    file(GLOB parts CONFIGURE_DEPENDS ${name}/*.cpp)
    list(FILTER parts EXCLUDE REGEX "/module\\.cpp$")
    if(parts)
        add_library(${name}_parts STATIC ${parts})
        gatehouse_product(${name}_parts)
        target_link_libraries(${name}_parts PUBLIC gatehouse_common)
    else()
        add_library(${name}_parts INTERFACE)
        target_link_libraries(${name}_parts INTERFACE gatehouse_common)
    endif()
endfunction()

function(gatehouse_module_files name)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${name}/etc/*)
    foreach(file IN LISTS files)
        configure_file(${name}/${file} ${PROJECT_BINARY_DIR}/${file} COPYONLY)
    endforeach()
endfunction()

function(gatehouse_own_module name)
    gatehouse_module_parts(${name})
    gatehouse_module_files(${name})

    add_library(${name}_entry OBJECT ${name}/module.cpp)
    target_link_libraries(${name}_entry PRIVATE ${name}_parts)
    gatehouse_product(${name}_entry)

    gatehouse_add_module(${name} $<TARGET_OBJECTS:${name}_entry>)
    # The linker keeps a shared library only if something before it needs it.
    target_link_libraries(${name} PRIVATE ${name}_parts gatehouse_module pam)
    set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/security)
endfunction()

# A module's own program, in sbin/. Further arguments are what it links to.
function(gatehouse_module_program name source)
    add_executable(${name} ${source})
    target_include_directories(${name} PRIVATE .)
    target_link_libraries(${name} PRIVATE ${ARGN} gatehouse_static_runtime)
    gatehouse_product(${name})
    set_target_properties(${name} PROPERTIES SKIP_BUILD_RPATH ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/sbin)
endfunction()

file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} pam_*/module.cpp)
list(TRANSFORM modules REPLACE "/module\\.cpp$" "")
foreach(name IN LISTS modules)
    gatehouse_own_module(${name})
endforeach()
gatehouse_add_subdirectories(.)
set(GATEHOUSE_MODULES ${modules} PARENT_SCOPE)

# Every module's declaration, for pamctl and for the program that writes the manual pages.
add_library(gatehouse_declarations STATIC ${CMAKE_CURRENT_BINARY_DIR}/declarations.cpp)
gatehouse_product(gatehouse_declarations)
target_include_directories(gatehouse_declarations PUBLIC include)
target_link_libraries(gatehouse_declarations PUBLIC gatehouse_module)
foreach(name IN LISTS modules)
    target_link_libraries(gatehouse_declarations PRIVATE ${name}_parts)
    target_sources(gatehouse_declarations PRIVATE $<TARGET_OBJECTS:${name}_entry>)
    string(APPEND PROTOTYPES "namespace declared::${name} { Declaration declaration(); }\n")
    string(APPEND CALLS "declared::${name}::declaration(), ")
endforeach()
configure_file(declarations.cpp.in declarations.cpp @ONLY)

add_executable(describe_modules describe_modules.cpp)
gatehouse_product(describe_modules)
target_link_libraries(describe_modules PRIVATE gatehouse_declarations gatehouse_describe pam)
set_target_properties(describe_modules PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tools)
