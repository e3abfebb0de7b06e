# Linked to the system's libpam by name, so that it runs on whichever library its sandbox has.
add_executable(play_logins play_logins.cpp stand_ins.cpp)
target_compile_options(play_logins PRIVATE ${GATEHOUSE_WARNINGS})
target_link_libraries(play_logins PRIVATE test_host)
set_target_properties(play_logins PROPERTIES SKIP_BUILD_RPATH ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
