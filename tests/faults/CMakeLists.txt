# The injector replaces malloc, which the sanitizers do too.
if(GATEHOUSE_SANITIZE)
    return()
endif()

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set(CMAKE_SKIP_BUILD_RPATH ON)
set(CMAKE_SHARED_MODULE_PREFIX "")
add_compile_options(${GATEHOUSE_WARNINGS} -O0 "SHELL:-U _FORTIFY_SOURCE")

add_library(pam_exercise MODULE pam_exercise.cpp)
target_link_libraries(pam_exercise PRIVATE -l:libpam.so.0)

add_executable(pam_faults pam_faults.cpp)
target_link_libraries(pam_faults PRIVATE gatehouse_testing test_host test_script)
add_dependencies(pam_faults pam_exercise)

add_library(failing_allocator MODULE preloaded.cpp ../../sdk/testing/allocator.cpp ../../sdk/testing/trial.cpp)
target_link_libraries(failing_allocator PRIVATE gatehouse_testing)

add_executable(starved_host starved_host.cpp)
target_link_libraries(starved_host PRIVATE -l:libpam.so.0)
