# pamctl and the parts that only it uses.
file(GLOB_RECURSE pamctl_sources CONFIGURE_DEPENDS src/pamctl/*.cpp)
add_executable(pamctl ${pamctl_sources})
gatehouse_product(pamctl)
target_link_libraries(pamctl PRIVATE gatehouse_stack gatehouse_module_parts gatehouse_sessions gatehouse_sdk pam_misc pam
                                     CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(pamctl PROPERTIES BUILD_RPATH_USE_ORIGIN ON)
# Each subcommand is a unit of its own, so that editing one is quick.
file(GLOB subcommands CONFIGURE_DEPENDS src/pamctl/commands/*.cpp)
set_source_files_properties(${subcommands} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_precompile_headers(pamctl REUSE_FROM standard_headers)
target_compile_options(pamctl PRIVATE -fPIC) # As those headers were compiled.
set_source_files_properties(src/pamctl/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
# CLI11 is slow to compile, so it gets a unit of its own and little optimisation.
set_source_files_properties(src/pamctl/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)

foreach(part analysis switchover)
    if(EXISTS ${PROJECT_SOURCE_DIR}/src/${part}/CMakeLists.txt)
        add_subdirectory(src/${part})
        target_link_libraries(pamctl PRIVATE gatehouse_${part})
    endif()
endforeach()
