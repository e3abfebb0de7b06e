# Four libraries, each using only those before it: what is analysed, the prover, the checks, and output for machines.
file(GLOB catalogues CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/catalogue/*.conf)
foreach(catalogue IN LISTS catalogues)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${catalogue})
    file(READ ${PROJECT_SOURCE_DIR}/${catalogue} text)
    string(APPEND CATALOGUE_TEXTS "{\"${catalogue}\", R\"catalogue(${text})catalogue\"},\n")
endforeach()
configure_file(system/built_in_catalogue.cpp.in built_in_catalogue.cpp @ONLY)

gatehouse_component(gatehouse_analysis_system system gatehouse_engine gatehouse_declarations gatehouse_build_config)
gatehouse_component(gatehouse_analysis_proof proof gatehouse_analysis_system)
gatehouse_component(gatehouse_analysis_checks checks gatehouse_analysis_proof)
gatehouse_component(gatehouse_analysis report gatehouse_analysis_checks)
target_include_directories(gatehouse_analysis INTERFACE include)
target_link_libraries(gatehouse_analysis PRIVATE nlohmann_json::nlohmann_json)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/built_in_catalogue.cpp)
set_source_files_properties(${generated} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/system)
target_sources(gatehouse_analysis_system PRIVATE ${generated})
