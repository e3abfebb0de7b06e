cmake_minimum_required(VERSION 3.25)
project(pam_backup_codes CXX)

find_package(Gatehouse REQUIRED)
gatehouse_add_module(pam_backup_codes pam_backup_codes.cpp)

enable_testing()
find_package(GTest REQUIRED)
add_executable(pam_backup_codes_test pam_backup_codes_test.cpp)
target_compile_definitions(pam_backup_codes_test PRIVATE MODULE_PATH="$<TARGET_FILE:pam_backup_codes>")
target_link_libraries(pam_backup_codes_test PRIVATE Gatehouse::testing GTest::gtest_main)
add_dependencies(pam_backup_codes_test pam_backup_codes)
add_test(NAME pam_backup_codes COMMAND pam_backup_codes_test)
