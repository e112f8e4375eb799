# keyline::keyline: curves, animation, scenes, poses, analysis and files. No window and no OpenGL.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(glm REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Freetype REQUIRED)
find_package(meshoptimizer REQUIRED)
set(codec_packages draco libhwy libwebp stb zlib)
pkg_check_modules(keyline_codecs REQUIRED IMPORTED_TARGET ${codec_packages})

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/engine/keyline/*.cpp")
add_library(keyline STATIC ${library_sources})
add_library(keyline::keyline ALIAS keyline)
set_target_properties(keyline PROPERTIES POSITION_INDEPENDENT_CODE ON)
keyline_compile_options(keyline)
target_compile_features(keyline PUBLIC cxx_std_20)
target_compile_definitions(keyline PRIVATE KEYLINE_VERSION="${PROJECT_VERSION}")
target_include_directories(keyline PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine>")
target_link_libraries(keyline
  PUBLIC glm::glm
  PRIVATE fmt::fmt Freetype::Freetype meshoptimizer::meshoptimizer PkgConfig::keyline_codecs
          Threads::Threads $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

# Highway compiles this file once for each instruction set, by including it again.
set_source_files_properties("${PROJECT_SOURCE_DIR}/engine/keyline/pose/compiled/kernels.cpp"
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

keyline_find_font(KEYLINE_TEXT_FONT Inter-Regular.otf fonts-inter)
keyline_embed(keyline library_file "${KEYLINE_TEXT_FONT}")
