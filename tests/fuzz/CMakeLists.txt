# The fuzz target is always compiled, so that it keeps up with the library. The fuzz preset links it.
add_library(keyline_fuzz_target OBJECT fuzz_reader.cpp json_mutator.cpp)
keyline_compile_options(keyline_fuzz_target)
target_link_libraries(keyline_fuzz_target PUBLIC keyline::keyline nlohmann_json::nlohmann_json)

if(KEYLINE_FUZZ)
  add_executable(fuzz_reader)
  target_link_libraries(fuzz_reader PRIVATE keyline_fuzz_target)
  target_link_options(fuzz_reader PRIVATE -fsanitize=fuzzer)
endif()
