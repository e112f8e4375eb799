# The yardstick for the viewer's frame time. Built only when asked for by name.
add_executable(bare_window EXCLUDE_FROM_ALL bare_window.cpp)
keyline_compile_options(bare_window)
target_compile_definitions(bare_window PRIVATE GLFW_INCLUDE_NONE)
target_link_libraries(bare_window PRIVATE keyline_glad glfw PkgConfig::imgui)

# What the graph editor and the dope sheet cost for a file.
add_executable(timeline_frames EXCLUDE_FROM_ALL timeline_frames.cpp)
keyline_compile_options(timeline_frames)
target_link_libraries(timeline_frames PRIVATE keyline_ui)
