# It links to the system's libpam by name, as the programs of tests/programs do.
add_executable(every_run every_run.cpp)
target_link_libraries(every_run PRIVATE test_host)
target_compile_options(every_run PRIVATE ${GATEHOUSE_WARNINGS} -O0 "SHELL:-U _FORTIFY_SOURCE")
set_target_properties(every_run PROPERTIES SKIP_BUILD_RPATH ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_dependencies(every_run pam_relay)
