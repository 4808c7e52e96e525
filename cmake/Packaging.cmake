# What `cmake --install` installs, and the Debian package that `cpack` makes of it.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/abound)
configure_file(tools/share/abound.1.in abound.1 @ONLY)
write_basic_package_version_file(aboundConfigVersion.cmake COMPATIBILITY SameMinorVersion
                                 ARCH_INDEPENDENT)

install(TARGETS abound EXPORT abound)
install(EXPORT abound FILE aboundTargets.cmake NAMESPACE abound:: DESTINATION ${package_folder})
install(FILES cmake/aboundConfig.cmake cmake/AboundKernels.cmake
              ${PROJECT_BINARY_DIR}/aboundConfigVersion.cmake
        DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/abound.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES tools/share/abound.bash RENAME abound
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The abound project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "abound computes polynomial bounds, optima and integrals that are guaranteed
to hold, rounding errors included, and compiles bounds to object files for C.")
# Depends is read from the libraries that the executable loads.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS coinor-libclp1) # It is loaded at need, so no scan finds it.
# Only `abound compile -o OUT.so` runs another program.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc | c-compiler")
include(CPack)
