# Each NAME.cpp here is a libFuzzer target, fuzz_NAME, with its seeds in seeds/NAME/. The preset "fuzz" builds them.
#
# To keep that build small, a target gets src/base and only the sources that its includes lead to: for each
# #include "folder/file.hpp", folder/file.cpp, and so on from those. A line `// fuzz-source: PATH` adds another.
file(GLOB targets CONFIGURE_DEPENDS *.cpp)

if(NOT GATEHOUSE_SANITIZE MATCHES "fuzzer")
    # Never built; it tells the linter how to read these files.
    add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${targets})
    set_target_properties(fuzz_sources PROPERTIES UNITY_BUILD OFF)
    return()
endif()

# The files of this project that `file` names, and the sources beside those.
function(fuzz_files_named_by file result)
    cmake_path(GET file PARENT_PATH beside)
    file(STRINGS ${file} lines REGEX "^#include (\"|<gatehouse/account)|^// fuzz-source: ")
    list(TRANSFORM lines REPLACE "^#include <gatehouse/account.*" "os/accounts.cpp")
    list(TRANSFORM lines REPLACE "^(#include \"|// fuzz-source: )([^\"]+).*" "\\2")
    set(found "")
    foreach(name IN LISTS lines)
        string(REGEX REPLACE "\\.hpp$" ".cpp" source ${name})
        foreach(folder ${beside} ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/modules)
            foreach(path ${folder}/${name} ${folder}/${source})
                if(EXISTS ${path} AND NOT path MATCHES "/src/base/[^/]+$")
                    list(APPEND found ${path})
                endif()
            endforeach()
        endforeach()
    endforeach()
    set(${result} ${found} PARENT_SCOPE)
endfunction()

set(pending ${targets})
set(reached "")
while(pending)
    list(POP_FRONT pending file)
    fuzz_files_named_by(${file} named)
    foreach(path IN LISTS named)
        if(NOT path IN_LIST reached)
            list(APPEND reached ${path})
            list(APPEND pending ${path})
        endif()
    endforeach()
endwhile()
list(FILTER reached INCLUDE REGEX "\\.cpp$")
list(SORT reached)

# One unity batch for each folder.
add_library(fuzzed_parsers STATIC ${reached})
set_target_properties(fuzzed_parsers PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS reached)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

add_custom_target(fuzzers)
foreach(source IN LISTS targets)
    cmake_path(GET source STEM name)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE fuzzed_parsers gatehouse_base crypt md -l:libpam.so.0)
    # A batch may hold code for other targets that calls what is not linked here; it is never reached.
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer LINKER:--warn-unresolved-symbols,-z,lazy)
    add_dependencies(fuzzers fuzz_${name})
endforeach()
