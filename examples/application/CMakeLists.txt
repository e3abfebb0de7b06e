cmake_minimum_required(VERSION 3.25)
project(check_password C)

find_package(Gatehouse REQUIRED)
add_executable(check_password check_password.c)
target_link_libraries(check_password PRIVATE Gatehouse::pam_misc)
