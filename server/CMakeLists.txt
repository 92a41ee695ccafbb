draig_list_areas(rpc/methods METHOD_TABLE server/method_tables.inc)

# The web page is compiled into the daemon. Editors' hidden and backup files are left out.
set(page ${PROJECT_SOURCE_DIR}/client/web)
set(page_table ${PROJECT_BINARY_DIR}/generated/server/page_files.inc)
file(GLOB_RECURSE page_files CONFIGURE_DEPENDS ${page}/*)
list(FILTER page_files EXCLUDE REGEX "/[.#][^/]*$|~$")
add_custom_command(OUTPUT ${page_table} DEPENDS ${page_files} web/embed.cmake VERBATIM
                   COMMENT "Embedding the web page"
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${page} "-DFILES=${page_files}"
                           -DOUTPUT=${page_table} -P ${CMAKE_CURRENT_SOURCE_DIR}/web/embed.cmake)

# Everything but main(), so that tests and fuzzers can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/server/main\\.c$")
add_library(draig_server STATIC ${sources} ${page_table})
target_include_directories(draig_server SYSTEM PRIVATE ${WSLAY_INCLUDE_DIR})
target_link_libraries(draig_server PUBLIC draig_launch draig_protocol PkgConfig::UV
                      PRIVATE PkgConfig::MD ${WSLAY_LIBRARY})

add_executable(draigd main.c)
target_link_libraries(draigd PRIVATE draig_server)
install(TARGETS draigd)
