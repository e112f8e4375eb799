#include "viewer/cli/arguments.hpp"

int main(int argc, char** argv) {
    using namespace keyline;
    return run_command_line({view_command(), render_command(), sample_command(), info_command(),
                             check_command(), convert_command(), camera_command(), bench_command()},
                            {argv + 1, argv + argc});
}
