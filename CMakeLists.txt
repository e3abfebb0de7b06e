cmake_minimum_required(VERSION 3.25)
project(gatehouse VERSION 0.1.0 LANGUAGES C CXX)

include(GNUInstallDirs)
include(cmake/Options.cmake)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/GatehouseModule.cmake)

# Each target gets only the include paths of what it may use, so a wrong include does not compile.
add_subdirectory(sdk)
add_subdirectory(engine)
add_subdirectory(sessions)
add_subdirectory(modules)
add_subdirectory(lib/libpam)
add_subdirectory(lib/libpam_misc)
add_subdirectory(analysis)
add_subdirectory(pamctl)
include(cmake/Manuals.cmake)
include(cmake/Install.cmake OPTIONAL)

if(GATEHOUSE_TESTS)
    # Tests may look inside, by a path from the top.
    include_directories(.)
    gatehouse_add_subdirectories(tests)
    add_subdirectory(bench)
endif()
