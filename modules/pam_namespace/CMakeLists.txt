# Statically where possible: loading a library costs a login more than this module does, and MD5 only makes names.
find_library(MD_LIBRARY NAMES libmd.a md REQUIRED)
target_link_libraries(pam_namespace_parts PUBLIC ${MD_LIBRARY})
