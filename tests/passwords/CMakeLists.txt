add_executable(password_client password_client.c)
target_link_libraries(password_client PRIVATE -l:libpam.so.0)
set_target_properties(password_client PROPERTIES SKIP_BUILD_RPATH ON
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
if(GATEHOUSE_SANITIZE)
    # AddressSanitizer wraps crypt_r, and finds the real one only if it is there from the start.
    target_link_libraries(password_client PRIVATE -Wl,--push-state,--no-as-needed,-lcrypt,--pop-state)
endif()
