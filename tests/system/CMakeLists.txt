# Each is a host's misfortune, for test_slips.py to put under programs that it cannot otherwise reach into.
foreach(quirk BUSY_GROUPS FIXED_FILE_UID NO_GETRANDOM PRIVATE_POLICY)
    string(TOLOWER quirk_${quirk} name)
    add_library(${name} MODULE quirks.c)
    target_compile_definitions(${name} PRIVATE ${quirk} _GNU_SOURCE)
    target_compile_options(${name} PRIVATE -fno-sanitize=all -fvisibility=default)
    set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endforeach()
