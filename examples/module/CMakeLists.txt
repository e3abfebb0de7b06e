cmake_minimum_required(VERSION 3.25)
project(pam_reason CXX)

find_package(Gatehouse REQUIRED)
gatehouse_add_module(pam_reason pam_reason.cpp)

enable_testing()
find_package(GTest REQUIRED)
add_executable(pam_reason_test pam_reason_test.cpp)
target_compile_features(pam_reason_test PRIVATE cxx_std_20)
target_link_libraries(pam_reason_test PRIVATE Gatehouse::pam GTest::gtest_main)
add_dependencies(pam_reason_test pam_reason)
add_test(NAME pam_reason COMMAND pam_reason_test)
