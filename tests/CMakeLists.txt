# One test program for each folder, which mirrors the layer of the same name.
find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)

# Tests take far longer to optimise than to run.
string(APPEND CMAKE_CXX_FLAGS_RELEASE " -O0")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(keyline_test_support STATIC ${support_sources})
keyline_compile_options(keyline_test_support)
target_include_directories(keyline_test_support PUBLIC .)
target_compile_definitions(keyline_test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(keyline_test_support
  PUBLIC keyline::keyline doctest::doctest rapidcheck fmt::fmt)
set_source_files_properties(support/project_paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "KEYLINE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";KEYLINE_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

function(keyline_test folder label)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  keyline_compile_options(test_${folder})
  target_link_libraries(test_${folder} PRIVATE keyline_test_support ${ARGN})
  if(label STREQUAL "program")
    add_dependencies(test_${folder} keyline_program)
  endif()
  add_test(NAME ${folder} COMMAND test_${folder})
  set_tests_properties(${folder} PROPERTIES LABELS ${label} TIMEOUT 900)
endfunction()

foreach(layer base curves anim scene pose analysis io compat)
  keyline_test(${layer} library)
endforeach()
add_subdirectory(fuzz)

# The system's Python is the one that has Debian's jsonschema.
find_program(KEYLINE_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME schema COMMAND "${KEYLINE_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/io/schema_test.py")

# The built-in font has cubic outlines, and this one has quadratic ones.
keyline_find_font(KEYLINE_ICON_FONT forkawesome-webfont.ttf fonts-fork-awesome)
set_source_files_properties(io/font_outlines_test.cpp PROPERTIES COMPILE_DEFINITIONS
  "KEYLINE_TRUETYPE_FONT=\"${KEYLINE_ICON_FONT}\"")
if(KEYLINE_VIEWER)
  foreach(way find_package fetch_content deb)
    add_test(NAME install_${way} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/install_test.sh"
      ${way} "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}")
    set_tests_properties(install_${way} PROPERTIES LABELS install TIMEOUT 900)
  endforeach()
  # Both write the build folder's install manifest.
  set_tests_properties(install_find_package install_deb PROPERTIES RESOURCE_LOCK manifest)

  keyline_test(edit viewer keyline_edit)
  keyline_test(render viewer keyline_render)
  keyline_test(ui program keyline_ui)
  keyline_test(cli program)
  add_subdirectory(bench)
endif()
