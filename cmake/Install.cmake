# By default a copy of the build tree goes under lib/gatehouse, where the loader does not look, and no file collides
# with Linux-PAM's. Every path is relative to the prefix, so one build installs anywhere.
option(GATEHOUSE_STANDARD_LAYOUT "Install as the system's PAM, for those who build a distribution" OFF)

if(GATEHOUSE_STANDARD_LAYOUT)
    set(tool_dir ${CMAKE_INSTALL_BINDIR})
    set(library_dir ${CMAKE_INSTALL_LIBDIR})
    set(helper_dir ${CMAKE_INSTALL_SBINDIR})
    set(configuration_dir ${CMAKE_INSTALL_FULL_SYSCONFDIR})
    set(header_dir ${CMAKE_INSTALL_INCLUDEDIR})
    set(pkgconfig_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
    set(cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Gatehouse)
    set(manual_suffix "")
else()
    set(tool_dir lib/gatehouse/bin)
    set(library_dir lib/gatehouse/lib)
    set(helper_dir lib/gatehouse/sbin)
    set(configuration_dir lib/gatehouse/etc)
    set(header_dir ${CMAKE_INSTALL_INCLUDEDIR}/gatehouse)
    set(pkgconfig_dir ${CMAKE_INSTALL_DATADIR}/pkgconfig)
    set(cmake_dir lib/cmake/Gatehouse)
    set(manual_suffix gatehouse)
endif()

# The way from one installed directory to another.
function(gatehouse_path_between result from to)
    cmake_path(ABSOLUTE_PATH from BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
    cmake_path(ABSOLUTE_PATH to BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
    cmake_path(RELATIVE_PATH to BASE_DIRECTORY ${from} OUTPUT_VARIABLE path)
    set(${result} ${path} PARENT_SCOPE)
endfunction()

# The tool.
gatehouse_path_between(tool_to_library ${tool_dir} ${library_dir})
set_target_properties(pamctl PROPERTIES INSTALL_RPATH "$ORIGIN/${tool_to_library}")
install(TARGETS pamctl DESTINATION ${tool_dir} COMPONENT tool)
if(NOT GATEHOUSE_STANDARD_LAYOUT)
    # Otherwise CMake pads the built program's search path with empty entries, which mean the working directory.
    set_target_properties(pamctl PROPERTIES BUILD_WITH_INSTALL_RPATH ON)
    gatehouse_path_between(bin_to_tool ${CMAKE_INSTALL_BINDIR} ${tool_dir})
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/install)
    file(CREATE_LINK ${bin_to_tool}/pamctl ${PROJECT_BINARY_DIR}/install/pamctl SYMBOLIC)
    install(FILES ${PROJECT_BINARY_DIR}/install/pamctl TYPE BIN COMPONENT tool)
endif()
install(FILES completion/pamctl.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME pamctl
        COMPONENT tool)
install(FILES completion/pamctl.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _pamctl
        COMPONENT tool)
install(DIRECTORY docs/ TYPE DOC COMPONENT tool)

# The library, its modules and their helpers.
install(TARGETS pam pam_misc LIBRARY DESTINATION ${library_dir} COMPONENT runtime NAMELINK_COMPONENT development)
install(TARGETS ${GATEHOUSE_MODULES} DESTINATION ${library_dir}/security COMPONENT runtime)
configure_file(cmake/install/runtime_files.cmake.in install/runtime_files.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install/runtime_files.cmake COMPONENT runtime)
install(DIRECTORY ${PROJECT_BINARY_DIR}/man/man1 TYPE MAN OPTIONAL COMPONENT tool)

# What authors need.
install(DIRECTORY include/ DESTINATION ${header_dir} COMPONENT development)
foreach(room IN LISTS GATEHOUSE_SDK_ROOMS ITEMS describe testing)
    install(DIRECTORY sdk/${room}/include/ DESTINATION ${header_dir} COMPONENT development)
endforeach()
install(TARGETS gatehouse_sdk_archive gatehouse_runtime gatehouse_describe gatehouse_testing
        DESTINATION ${library_dir} COMPONENT development)
# For the link lines that name them.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/install)
foreach(name os base)
    set(link ${PROJECT_BINARY_DIR}/install/libgatehouse_${name}.a)
    file(CREATE_LINK libgatehouse_sdk.a ${link} SYMBOLIC)
    install(FILES ${link} DESTINATION ${library_dir} COMPONENT development)
endforeach()
install(FILES sdk/module.map DESTINATION ${library_dir} RENAME gatehouse_module.map COMPONENT development)
install(DIRECTORY examples TYPE DOC COMPONENT development)

gatehouse_path_between(to_library ${pkgconfig_dir} ${library_dir})
gatehouse_path_between(to_headers ${pkgconfig_dir} ${header_dir})
foreach(name gatehouse gatehouse-module gatehouse-describe gatehouse-testing)
    configure_file(cmake/install/${name}.pc.in install/${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/install/${name}.pc DESTINATION ${pkgconfig_dir} COMPONENT development)
endforeach()
if(GATEHOUSE_STANDARD_LAYOUT)
    foreach(name pam pam_misc)
        install(FILES ${PROJECT_BINARY_DIR}/install/gatehouse.pc DESTINATION ${pkgconfig_dir} RENAME ${name}.pc
                COMPONENT development)
    endforeach()
endif()

include(CMakePackageConfigHelpers)
gatehouse_path_between(to_library ${cmake_dir} ${library_dir})
gatehouse_path_between(to_headers ${cmake_dir} ${header_dir})
configure_file(cmake/install/GatehouseConfig.cmake.in install/GatehouseConfig.cmake @ONLY)
write_basic_package_version_file(install/GatehouseConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/install/GatehouseConfig.cmake
              ${PROJECT_BINARY_DIR}/install/GatehouseConfigVersion.cmake cmake/GatehouseModule.cmake
        DESTINATION ${cmake_dir} COMPONENT development)
