option(GATEHOUSE_AUDIT "Send kernel audit records" ON)
option(GATEHOUSE_SELINUX "Support SELinux through libselinux" ON)
option(GATEHOUSE_SYSTEMD "Register sessions with systemd-logind over sd-bus" ON)
option(GATEHOUSE_UPSTREAM_REPLAY "Count a jumping rule's result in setcred and close_session, as upstream does" OFF)
option(GATEHOUSE_TESTS "Build the tests and benchmarks" OFF)
option(GATEHOUSE_WERROR "Treat warnings as errors" OFF)

set(GATEHOUSE_STATIC_MODULES "" CACHE STRING "Modules to link into libpam: a list of names, or 'all'")
set(GATEHOUSE_STATIC_SOURCES "" CACHE STRING "Sources of outside modules to link into libpam, each named pam_NAME.c")
set(GATEHOUSE_SANITIZE "" CACHE STRING "The value for -fsanitize=")

if(CMAKE_LIBRARY_ARCHITECTURE)
    set(system_modules "/lib/${CMAKE_LIBRARY_ARCHITECTURE}/security")
else()
    set(system_modules "/usr/${CMAKE_INSTALL_LIBDIR}/security")
endif()
set(GATEHOUSE_SYSTEM_MODULE_DIR "${system_modules}" CACHE STRING "Where the system keeps its PAM modules")

configure_file(cmake/build_config.hpp.in generated/build_config.hpp)
