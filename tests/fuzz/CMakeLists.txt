# Each NAME.cpp here is a libFuzzer target, fuzz_NAME, with its seeds in seeds/NAME/. The preset "fuzz" builds them.
file(GLOB targets CONFIGURE_DEPENDS *.cpp)
set(fuzzed gatehouse_analysis_checks gatehouse_sessions gatehouse_common -l:libpam.so.0)

if(NOT GATEHOUSE_SANITIZE MATCHES "fuzzer")
    # Never built; it tells the linter how to read these files.
    add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${targets})
    target_link_libraries(fuzz_sources PRIVATE ${fuzzed})
    set_target_properties(fuzz_sources PROPERTIES UNITY_BUILD OFF)
    return()
endif()

add_custom_target(fuzzers)
foreach(source IN LISTS targets)
    cmake_path(GET source STEM name)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE ${fuzzed})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
endforeach()
