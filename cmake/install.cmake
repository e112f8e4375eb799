# What `cmake --install` and the Debian package hold.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Each of these is a promise that lasts. None brings in JSON, SIMD or codec types.
set(public_headers
  base/built_in base/error base/ids base/limits base/math base/shared base/slice base/transform
  base/words
  curves/arc_length curves/bezier curves/bspline curves/continuity curves/families curves/forms
  curves/frames curves/patch curves/path curves/path_spline curves/point curves/queries
  curves/slopes curves/spline
  anim/clip anim/compiled_curve anim/curve anim/insert_key anim/property anim/sampler anim/timeline
  scene/geometry scene/material scene/mesh scene/names scene/object3d scene/parts scene/properties
  scene/scene scene/tree
  pose/bounds pose/evaluator pose/pose pose/skinning
  analysis/camera_moves analysis/check analysis/fit analysis/simplify
  io/load io/save)
list(TRANSFORM public_headers REPLACE ".+" "engine/keyline/\\0.hpp")
target_sources(keyline INTERFACE FILE_SET HEADERS BASE_DIRS engine FILES ${public_headers})

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/keyline")
install(TARGETS keyline EXPORT keyline_targets FILE_SET HEADERS)
install(EXPORT keyline_targets NAMESPACE keyline:: FILE keyline-targets.cmake
  DESTINATION "${config_folder}")
configure_file(cmake/package/keyline-config.cmake.in keyline-config.cmake @ONLY)
write_basic_package_version_file(keyline-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/keyline-config.cmake"
  "${PROJECT_BINARY_DIR}/keyline-config-version.cmake" DESTINATION "${config_folder}")
install(FILES LICENSE RENAME copyright TYPE DOC)

# The fonts are built in, so their licences go wherever the code does.
function(keyline_install_font_licence variable package)
  find_file(${variable} copyright PATHS "/usr/share/doc/${package}" NO_DEFAULT_PATH)
  if(${variable})
    install(FILES "${${variable}}" RENAME "${package}.txt"
      DESTINATION "${CMAKE_INSTALL_DOCDIR}/licences")
  else()
    message(WARNING "The licence of ${package} will not be installed. Set ${variable} to its file.")
  endif()
endfunction()
keyline_install_font_licence(KEYLINE_TEXT_FONT_LICENCE fonts-inter)

if(NOT KEYLINE_VIEWER)
  return()
endif()

keyline_install_font_licence(KEYLINE_ICON_FONT_LICENCE fonts-fork-awesome)
install(TARGETS keyline_program)
# The program looks for its demos in ../share/keyline/scenes, from where it stands.
install(DIRECTORY scenes assets DESTINATION share/keyline PATTERN "*.py" EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)
install(FILES cmake/package/keyline.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES cmake/package/keyline.desktop DESTINATION "${CMAKE_INSTALL_DATADIR}/applications")
install(FILES cmake/package/keyline.svg
  DESTINATION "${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "Keyline maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Plays glTF files and scenes, shows and edits their curves, lays camera paths,
and exports video or glTF. Includes the C++ library and its CMake package.")
# Linked libraries are found by dpkg-shlibdeps. The OpenGL drivers are opened at run time.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libgl1, libegl1, libgl1-mesa-dri")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ffmpeg)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "pkgconf, libglm-dev, libfmt-dev, libfreetype-dev, libdraco-dev, \
libmeshoptimizer-dev, libhwy-dev, libwebp-dev, libstb-dev, zlib1g-dev")
include(CPack)
