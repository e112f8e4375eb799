# The keyline program, as one library for each of its layers so that tests link only what they test.
find_package(glfw3 3.3 REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS EGL)
find_package(CLI11 REQUIRED)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui fontconfig freetype2)

# --reproducible makes glad read the specification that it was installed with, not download one.
find_program(KEYLINE_GLAD glad REQUIRED)
set(glad_folder "${PROJECT_BINARY_DIR}/generated/glad")
if(NOT EXISTS "${glad_folder}/src/gl.c")
  execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND "${KEYLINE_GLAD}" --quiet --reproducible
    --api gl:core=3.3 --extensions GL_EXT_texture_filter_anisotropic --out-path "${glad_folder}" c)
endif()
add_library(keyline_glad STATIC "${glad_folder}/src/gl.c")
target_include_directories(keyline_glad SYSTEM PUBLIC "${glad_folder}/include")

function(keyline_viewer_layer layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/viewer/${layer}/*.cpp")
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(keyline_${layer} STATIC ${sources})
  keyline_compile_options(keyline_${layer})
  target_link_libraries(keyline_${layer} PUBLIC ${ARGN})
endfunction()

keyline_viewer_layer(edit keyline::keyline fmt::fmt)
keyline_viewer_layer(render keyline::keyline fmt::fmt keyline_glad OpenGL::EGL)
keyline_viewer_layer(ui keyline_edit keyline_render glfw PkgConfig::imgui)
keyline_viewer_layer(cli keyline_ui CLI11::CLI11)
target_compile_definitions(keyline_ui PUBLIC GLFW_INCLUDE_NONE)

file(GLOB shaders CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/shaders/*")
keyline_embed(keyline_render shader_file ${shaders})

keyline_find_font(KEYLINE_BOLD_FONT Inter-SemiBold.otf fonts-inter)
keyline_find_font(KEYLINE_ICON_FONT forkawesome-webfont.ttf fonts-fork-awesome)
keyline_embed(keyline_ui font_file "${KEYLINE_BOLD_FONT}" "${KEYLINE_ICON_FONT}")

add_executable(keyline_program "${PROJECT_SOURCE_DIR}/engine/viewer/cli/main.cpp")
set_target_properties(keyline_program PROPERTIES OUTPUT_NAME keyline)
keyline_compile_options(keyline_program)
target_link_libraries(keyline_program PRIVATE keyline_cli)

# Where the demos are for a program that is neither installed nor in a build folder of the checkout.
set_source_files_properties("${PROJECT_SOURCE_DIR}/engine/viewer/cli/view.cpp" PROPERTIES
  COMPILE_DEFINITIONS "KEYLINE_SOURCE_SCENES=\"${PROJECT_SOURCE_DIR}/scenes\"")
