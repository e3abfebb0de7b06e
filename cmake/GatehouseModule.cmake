# gatehouse_add_module(NAME SOURCE...) makes NAME.so from C++ written on the SDK. Gatehouse's own modules and other
# people's are built by this one file.
#
# If a source has a GATEHOUSE_DECLARE, the build also makes NAME.conf, which describes the module to pamctl, and the
# program NAME_describe, which writes it. `cmake --install` then installs the module and that file.
function(gatehouse_add_module name)
    add_library(${name} MODULE ${ARGN})
    target_link_libraries(${name} PRIVATE Gatehouse::sdk)
    # A module uses whichever libpam loaded it, so it has no search path of its own.
    set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden SKIP_BUILD_RPATH ON
                                             LINKER_LANGUAGE CXX)
    _gatehouse_has_declaration(is_declared ${ARGN})
    if(is_declared)
        _gatehouse_add_catalogue_file(${name})
    endif()
endfunction()

function(_gatehouse_has_declaration result)
    set(${result} FALSE PARENT_SCOPE)
    set(sources "")
    foreach(source IN LISTS ARGN)
        get_filename_component(source "${source}" ABSOLUTE)
        if(NOT EXISTS "${source}")
            continue()
        endif()
        file(STRINGS "${source}" declarations REGEX "^[ \t]*GATEHOUSE_DECLARE(_FOR_ALL)?[ \t]*[(]")
        if(declarations)
            set(${result} TRUE PARENT_SCOPE)
            return()
        endif()
        list(APPEND sources "${source}")
    endforeach()
    # One of them may gain a declaration.
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
endfunction()

# An executable with the module's own objects and libraries, which can therefore call linked_declaration().
function(_gatehouse_link_module_into program name)
    target_sources(${program} PRIVATE $<TARGET_OBJECTS:${name}>)
    target_link_libraries(${program} PRIVATE
        "$<FILTER:$<TARGET_PROPERTY:${name},LINK_LIBRARIES>,EXCLUDE,^Gatehouse::sdk$>" Gatehouse::sdk_libraries)
    set_target_properties(${program} PROPERTIES LINKER_LANGUAGE CXX)
endfunction()

function(_gatehouse_add_catalogue_file name)
    add_executable(${name}_describe)
    target_link_libraries(${name}_describe PRIVATE Gatehouse::describe)
    _gatehouse_link_module_into(${name}_describe ${name})
    set(catalogue_file ${CMAKE_CURRENT_BINARY_DIR}/${name}.conf)
    add_custom_command(OUTPUT ${catalogue_file} COMMAND ${name}_describe catalogue ${name} ${catalogue_file}
                       DEPENDS ${name}_describe VERBATIM)
    add_custom_target(${name}_catalogue ALL DEPENDS ${catalogue_file})
    install(TARGETS ${name} DESTINATION "${Gatehouse_MODULE_INSTALL_DIR}")
    install(FILES ${catalogue_file} DESTINATION "${Gatehouse_CATALOGUE_INSTALL_DIR}")
endfunction()
