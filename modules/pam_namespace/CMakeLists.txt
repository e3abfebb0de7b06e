find_library(MD_LIBRARY md REQUIRED)
target_link_libraries(pam_namespace_parts PUBLIC ${MD_LIBRARY})
