# All that a module may use, in rooms by subject. A room sees only the headers of those that it names here.
gatehouse_component(gatehouse_core core)
gatehouse_component(gatehouse_config config gatehouse_core)
gatehouse_component(gatehouse_processes processes gatehouse_core)
gatehouse_component(gatehouse_identity identity gatehouse_config gatehouse_processes)
gatehouse_component(gatehouse_files files gatehouse_identity)
gatehouse_component(gatehouse_audit audit gatehouse_identity)
gatehouse_component(gatehouse_module module gatehouse_files gatehouse_audit)
foreach(room identity audit module)
    target_link_libraries(gatehouse_${room} PRIVATE gatehouse_build_config)
endforeach()
set(rooms core config processes identity files audit module)
set(GATEHOUSE_SDK_ROOMS ${rooms} PARENT_SCOPE)

# The rooms as the one archive that is installed.
list(TRANSFORM rooms REPLACE ".+" "$<TARGET_OBJECTS:gatehouse_\\0>" OUTPUT_VARIABLE objects)
add_library(gatehouse_sdk_archive STATIC ${objects})
set_target_properties(gatehouse_sdk_archive PROPERTIES OUTPUT_NAME gatehouse_sdk LINKER_LANGUAGE CXX)

gatehouse_component(gatehouse_runtime runtime)
set_target_properties(gatehouse_runtime PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mtls-dialect=gnu2 HAS_TLS_DIALECT_GNU2)
if(HAS_TLS_DIALECT_GNU2)
    target_compile_options(gatehouse_runtime PRIVATE -mtls-dialect=gnu2)
endif()

# How a binary gets its own C++ runtime, here and in the installed files. Only libstdc++ itself asks for that symbol,
# and too late for the linker to go back for ours.
set(runtime_flags -static-libstdc++ -Wl,-z,defs,-u,__cxa_get_globals)
set(module_flags -Wl,-z,nodelete,-z,relro,-z,now,--gc-sections)
string(JOIN " " all_flags ${runtime_flags} ${module_flags})
set(GATEHOUSE_MODULE_LINK_FLAGS ${all_flags} PARENT_SCOPE)

add_library(gatehouse_static_runtime INTERFACE)
if(NOT GATEHOUSE_SANITIZE)
    target_link_libraries(gatehouse_static_runtime INTERFACE gatehouse_runtime)
    target_link_options(gatehouse_static_runtime INTERFACE ${runtime_flags})
endif()

gatehouse_component(gatehouse_describe describe gatehouse_module)
set_source_files_properties(describe/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Its allocator is an object of its own, so that only a program that sweeps gets it.
gatehouse_component(gatehouse_testing testing gatehouse_module)
set_source_files_properties(testing/allocator.cpp testing/sweep.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The same names as cmake/install/GatehouseConfig.cmake.in gives to authors.
add_library(gatehouse_sdk_libraries INTERFACE)
target_link_libraries(gatehouse_sdk_libraries INTERFACE gatehouse_module pam)
add_library(gatehouse_sdk INTERFACE)
target_link_libraries(gatehouse_sdk INTERFACE gatehouse_sdk_libraries gatehouse_static_runtime)
target_link_options(gatehouse_sdk INTERFACE ${module_flags}
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/module.map)
foreach(name sdk sdk_libraries describe)
    add_library(Gatehouse::${name} ALIAS gatehouse_${name})
endforeach()
