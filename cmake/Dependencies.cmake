find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(EXPECTED_INCLUDE_DIR tl/expected.hpp REQUIRED)

# These two libraries are loaded at run time, so only their headers are needed.
if(GATEHOUSE_SELINUX)
    find_path(SELINUX_INCLUDE_DIR selinux/selinux.h REQUIRED)
endif()
if(GATEHOUSE_SYSTEMD)
    find_path(SD_BUS_INCLUDE_DIR systemd/sd-bus.h PATHS $ENV{GATEHOUSE_CACHE}/include /var/cache/gatehouse/include
              REQUIRED)
    include_directories(SYSTEM ${SD_BUS_INCLUDE_DIR})
endif()
