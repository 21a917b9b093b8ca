# What is installed besides the program, the library and the modules, and the Debian package.

set(desktop ${PROJECT_SOURCE_DIR}/resources/desktop)
install(FILES ${desktop}/mortise.desktop DESTINATION share/applications)
install(FILES ${desktop}/mortise.xml DESTINATION share/mime/packages)
install(FILES ${desktop}/mortise.bash DESTINATION share/bash-completion/completions RENAME mortise)
install(FILES resources/icons/mortise.svg DESTINATION share/icons/hicolor/scalable/apps)
install(DIRECTORY resources/examples DESTINATION share/mortise)
install(FILES README.md LICENSE DESTINATION share/doc/mortise)
install(FILES LICENSE DESTINATION share/doc/mortise RENAME copyright)
install(DIRECTORY docs DESTINATION share/doc/mortise)

add_custom_command(OUTPUT mortise.1.gz
    COMMAND mortise --manual-page > mortise.1
    COMMAND gzip -9nf mortise.1
    DEPENDS mortise VERBATIM)
install(FILES ${PROJECT_BINARY_DIR}/mortise.1.gz DESTINATION share/man/man1)

# All that is installed, without the tests.
add_custom_target(product ALL DEPENDS mortise.1.gz)
add_dependencies(product mortise mortise_api)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Mortise project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "CSG solid editor for BRL-CAD databases")
set(CPACK_PACKAGE_DESCRIPTION
    "Mortise builds solids from primitives and booleans, by mouse or by MGED's
commands. It also ray-traces, weighs, finds overlaps and reads STEP. The
package holds the program, and the library with its headers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What is needed though nothing links to it: a driver for OpenGL, and the window's fonts.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libgl1-mesa-dri, fonts-dejavu-core, fonts-inter")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "shared-mime-info, hicolor-icon-theme")
include(CPack)
