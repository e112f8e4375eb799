# The warnings that all of the project's own code is built with. Designated initialisers leave
# fields out on purpose.
function(keyline_compile_options target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wconversion -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion>
    $<$<BOOL:${KEYLINE_WERROR}>:-Werror>)
endfunction()
