# What several modules share. A module includes "passwords/crypt.hpp" and the like.
gatehouse_component(gatehouse_passwords passwords gatehouse_module crypt)
gatehouse_component(gatehouse_gates gates gatehouse_module)
gatehouse_component(gatehouse_timetable timetable gatehouse_gates)
target_include_directories(gatehouse_timetable PRIVATE .)

add_library(gatehouse_common INTERFACE)
target_include_directories(gatehouse_common INTERFACE .)
target_link_libraries(gatehouse_common INTERFACE gatehouse_passwords gatehouse_timetable gatehouse_module)
