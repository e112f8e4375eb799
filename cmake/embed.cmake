# Builds files into a target, and defines
#   std::string_view keyline::FUNCTION(std::string_view name)
# which returns the content of the file with that name (no folder), or nothing.
function(keyline_embed target function)
  set(blobs "")
  set(lookups "")
  foreach(file IN LISTS ARGN)
    cmake_path(GET file FILENAME name)
    string(MAKE_C_IDENTIFIER "keyline_${function}_${name}" id)
    string(TOLOWER "${id}" id)
    # A compiler cache does not see what .incbin reads, so the source changes with the file.
    file(MD5 "${file}" hash)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
    string(APPEND blobs "static_assert(true, \"${hash}\");\n"
      "asm(R\"(.pushsection .rodata\n.balign 16\n${id}: .incbin \"${file}\"\n${id}_end: .byte 0\n.popsection)\");\n"
      "extern \"C\" [[gnu::visibility(\"hidden\")]] const char ${id}[], ${id}_end[];\n")
    string(APPEND lookups "    if (name == \"${name}\") return {${id}, ${id}_end};\n")
  endforeach()
  set(source "${PROJECT_BINARY_DIR}/generated/${function}.cpp")
  file(CONFIGURE OUTPUT "${source}" @ONLY CONTENT
    "#include <string_view>\n@blobs@namespace keyline {\nstd::string_view @function@([[maybe_unused]] std::string_view name) {\n@lookups@    return {};\n}\n}\n")
  target_sources(${target} PRIVATE "${source}")
endfunction()

# Finds an installed font file, and names the package that has it if it is missing.
function(keyline_find_font variable name package)
  find_file(${variable} "${name}" PATHS /usr/share/fonts /usr/local/share/fonts
    PATH_SUFFIXES opentype/inter truetype/fork-awesome inter OTF TTF NO_CMAKE_FIND_ROOT_PATH)
  if(NOT ${variable})
    message(FATAL_ERROR "The font ${name} was not found. Install ${package}, or set ${variable}.")
  endif()
endfunction()
