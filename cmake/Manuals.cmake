# Builds every NAME.SECTION.scd into man/manSECTION/NAME.SECTION. A module's declaration fills in its own page first.
find_program(SCDOC scdoc REQUIRED)
file(GLOB manual_sources CONFIGURE_DEPENDS man/*.scd modules/*/*.scd)

foreach(source IN LISTS manual_sources)
    cmake_path(GET source STEM LAST_ONLY page)
    string(REGEX MATCH "[0-9]$" section ${page})
    set(manual ${PROJECT_BINARY_DIR}/man/man${section}/${page})
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/man/man${section})
    cmake_path(GET source STEM name)
    if(name IN_LIST GATEHOUSE_MODULES AND section EQUAL 8)
        set(template ${source})
        set(source ${PROJECT_BINARY_DIR}/generated/${page}.scd)
        add_custom_command(OUTPUT ${source} COMMAND describe_modules manual ${name} ${template} ${source}
                           DEPENDS describe_modules ${template})
    endif()
    add_custom_command(OUTPUT ${manual} COMMAND ${SCDOC} < ${source} > ${manual} DEPENDS ${source})
    list(APPEND manuals ${manual})
endforeach()

add_custom_target(manuals ALL DEPENDS ${manuals})
