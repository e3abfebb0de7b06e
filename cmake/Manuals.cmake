# Builds every NAME.SECTION.scd into man/manSECTION/NAME.SECTION.
find_program(SCDOC scdoc REQUIRED)
file(GLOB manual_sources CONFIGURE_DEPENDS man/*.scd modules/*/*.scd)

foreach(source IN LISTS manual_sources)
    cmake_path(GET source STEM LAST_ONLY page)
    string(REGEX MATCH "[0-9]$" section ${page})
    set(manual ${PROJECT_BINARY_DIR}/man/man${section}/${page})
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/man/man${section})
    add_custom_command(OUTPUT ${manual} COMMAND ${SCDOC} < ${source} > ${manual} DEPENDS ${source})
    list(APPEND manuals ${manual})
endforeach()

add_custom_target(manuals ALL DEPENDS ${manuals})
