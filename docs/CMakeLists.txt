install(FILES man/draig.1 man/draigd.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY ./ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs
        PATTERN man EXCLUDE PATTERN CMakeLists.txt EXCLUDE PATTERN reference.py EXCLUDE
        PATTERN __pycache__ EXCLUDE)

add_custom_target(reference
                  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/reference.py ${PROJECT_BINARY_DIR}
                  DEPENDS draigd draig
                  COMMENT "Writing docs/protocol.md and docs/commands.md")
