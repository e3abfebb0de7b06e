# It loads libpam itself and brings its own C++ runtime, so that a first transaction pays for all that it needs.
add_executable(transaction_timer transaction_timer.cpp)
target_compile_options(transaction_timer PRIVATE ${GATEHOUSE_WARNINGS})
target_link_options(transaction_timer PRIVATE -static-libstdc++ -static-libgcc)

add_executable(floor_timer floor_timer.cpp)
target_compile_options(floor_timer PRIVATE ${GATEHOUSE_WARNINGS})

add_library(pam_hoard MODULE pam_hoard.c)
set_target_properties(pam_hoard PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set_target_properties(transaction_timer floor_timer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
