# What `cmake --install` and `cpack` ship.
include(GNUInstallDirs)

install(TARGETS orbcheck)
install(DIRECTORY vectors/schemas DESTINATION ${CMAKE_INSTALL_DATADIR}/orbcheck)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} USE_SOURCE_PERMISSIONS
        PATTERN "*.in" EXCLUDE PATTERN "__pycache__" EXCLUDE)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES scripts/package/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES scripts/package/completion.bash RENAME orbcheck
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The page is made by running the program, which a cross build cannot do.
if(NOT CMAKE_CROSSCOMPILING)
  set(page ${PROJECT_BINARY_DIR}/orbcheck.1.gz)
  set(generator ${PROJECT_SOURCE_DIR}/scripts/package/manual-page)
  set(template ${PROJECT_SOURCE_DIR}/docs/orbcheck.1.in)
  add_custom_command(OUTPUT ${page} DEPENDS orbcheck ${generator} ${template}
                     COMMAND ${generator} $<TARGET_FILE:orbcheck> ${template} ${page})
  add_custom_target(manual-page ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "orbcheck maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
    "Tests displays, firmware and emulators against the manuals over serial or\nI2C, explains logic-analyzer captures, and simulates the displays.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, ser2net")
include(CPack)
