# How all of the project's own code is compiled. Call it once the target has its sources.
function(keyline_compile_options target)
  # Designated initialisers leave fields out on purpose. GCC 12 takes an empty std::optional for
  # uninitialised memory, and Clang warns of a deprecated call inside libstdc++ 12's stable_sort.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wconversion -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>
    $<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion -Wno-deprecated-declarations>
    $<$<BOOL:${KEYLINE_WERROR}>:-Werror>)

  # Headers are most of a file's compile time, so the files of one folder are compiled together.
  # CMAKE_UNITY_BUILD=OFF, as in the debug preset, compiles them one by one.
  if(NOT DEFINED CMAKE_UNITY_BUILD OR CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    # GCC takes each included source for a header, in which a file-local type would be a mistake.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      cmake_path(ABSOLUTE_PATH source)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
      string(MAKE_C_IDENTIFIER "${folder}" group)
      set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endif()
endfunction()
