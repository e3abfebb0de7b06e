add_subdirectory(switchover)

file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(pamctl ${sources})
gatehouse_product(pamctl)
target_include_directories(pamctl PRIVATE .)
target_link_libraries(pamctl PRIVATE gatehouse_analysis gatehouse_switchover gatehouse_sessions pam_misc pam
                                     CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(pamctl PROPERTIES BUILD_RPATH_USE_ORIGIN ON)
# Each subcommand is a unit of its own, so that editing one is quick.
file(GLOB subcommands CONFIGURE_DEPENDS commands/*.cpp)
set_source_files_properties(${subcommands} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_precompile_headers(pamctl REUSE_FROM standard_headers)
target_compile_options(pamctl PRIVATE -fPIC) # As those headers were compiled.
set_source_files_properties(main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
# CLI11 is slow to compile, so it gets a unit of its own and little optimisation.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-Og>)
