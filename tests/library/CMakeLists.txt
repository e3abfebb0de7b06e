set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set(CMAKE_SHARED_MODULE_PREFIX "")
set(CMAKE_SKIP_BUILD_RPATH ON)

# What -DGATEHOUSE_STATIC_MODULES=all -DGATEHOUSE_STATIC_SOURCES=pam_guide.c would build.
gatehouse_libpam(pam_linked_in ${PROJECT_BINARY_DIR}/linked-in "${GATEHOUSE_MODULES}" ${CMAKE_CURRENT_SOURCE_DIR}/pam_guide.c)

# Two versions of one module, the same size.
foreach(result PAM_SUCCESS PAM_MAXTRIES)
    add_library(guide_${result} MODULE pam_guide.c)
    target_compile_definitions(guide_${result} PRIVATE RESULT=${result})
endforeach()

gatehouse_add_module(pam_sdk_user pam_sdk_user.cpp)
gatehouse_product(pam_sdk_user)
target_compile_options(pam_sdk_user PRIVATE -O0 -U_FORTIFY_SOURCE)
