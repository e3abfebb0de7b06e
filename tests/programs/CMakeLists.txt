# The programs that the black-box tests drive. They link to the system's libraries by name and carry no run path,
# so LD_LIBRARY_PATH chooses between Linux-PAM and ours.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set(CMAKE_SKIP_BUILD_RPATH ON)
set(CMAKE_SHARED_MODULE_PREFIX "")
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_compile_options(${GATEHOUSE_WARNINGS} -O0 "SHELL:-U _FORTIFY_SOURCE")

# What a program needs in order to load modules and report their syslog lines and audit records.
add_library(test_host OBJECT capture.cpp)
target_include_directories(test_host INTERFACE .)
target_link_libraries(test_host INTERFACE -l:libpam.so.0 -rdynamic)
if(GATEHOUSE_SANITIZE)
    # AddressSanitizer wraps crypt_r, and finds the real one only if it is there from the start.
    target_link_libraries(test_host INTERFACE -Wl,--push-state,--no-as-needed,-lcrypt,--pop-state)
endif()

add_library(test_script STATIC script.cpp handle_calls.cpp modutil_calls.cpp)
target_link_libraries(test_script PUBLIC -l:libpam.so.0)

# Each NAME_partial has only pam_sm_authenticate and pam_sm_open_session.
foreach(name pam_probe pam_relay)
    add_library(${name} MODULE ${name}.cpp)
    add_library(${name}_partial MODULE ${name}.cpp)
    target_compile_definitions(${name}_partial PRIVATE LACKS_ENTRY_POINTS)
endforeach()
target_link_libraries(pam_probe PRIVATE test_script)
target_link_libraries(pam_probe_partial PRIVATE test_script)

add_executable(pam_driver driver.cpp driver_conversation.cpp driver_misc.cpp driver_process.cpp)
target_link_libraries(pam_driver PRIVATE test_script test_host -l:libpam_misc.so.0)
add_dependencies(pam_driver pam_probe pam_probe_partial)

add_executable(random_stacks random_stacks.cpp stack_generator.cpp)
target_link_libraries(random_stacks PRIVATE test_host)
add_dependencies(random_stacks pam_relay pam_relay_partial)

add_library(pam_thread_key MODULE pam_thread_key.cpp)
add_library(pam_slow_start MODULE pam_slow_start.cpp)
add_executable(pam_threads threads.cpp)
target_link_libraries(pam_threads PRIVATE test_host)
add_dependencies(pam_threads pam_relay pam_thread_key pam_slow_start)
