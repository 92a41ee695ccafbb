# The extension is compiled into the client, so `draig gdb` works wherever that is copied. It is
# installed too, for editors that start gdb themselves.
set(script ${CMAKE_CURRENT_LIST_DIR}/draig_gdb.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
file(READ ${script} bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/client/gdb_extension.inc CONTENT "${bytes}\n")
install(FILES ${script} DESTINATION ${CMAKE_INSTALL_DATADIR}/draig)
