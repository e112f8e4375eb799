// Fork Awesome's glyphs, which are part of every font of the window.
#pragma once

namespace keyline::icon {

inline constexpr const char* play = "\uf04b";
inline constexpr const char* pause = "\uf04c";
inline constexpr const char* to_start = "\uf049";
inline constexpr const char* to_end = "\uf050";
inline constexpr const char* step_back = "\uf048";
inline constexpr const char* step_forward = "\uf051";
inline constexpr const char* backward = "\uf04a";
inline constexpr const char* loop = "\uf01e";
inline constexpr const char* ping_pong = "\uf0ec";
inline constexpr const char* once = "\uf178";
inline constexpr const char* record = "\uf111";
inline constexpr const char* clock = "\uf017";
inline constexpr const char* film = "\uf008";

inline constexpr const char* new_file = "\uf016";
inline constexpr const char* open = "\uf07c";
inline constexpr const char* folder = "\uf07b";
inline constexpr const char* file = "\uf0f6";
inline constexpr const char* save = "\uf0c7";
inline constexpr const char* import_file = "\uf090";
inline constexpr const char* export_file = "\uf045";
inline constexpr const char* reload = "\uf021";
inline constexpr const char* home = "\uf015";
inline constexpr const char* up = "\uf148";
inline constexpr const char* quit = "\uf011";

inline constexpr const char* undo = "\uf0e2";
inline constexpr const char* redo = "\uf01e";
inline constexpr const char* cut = "\uf0c4";
inline constexpr const char* copy = "\uf0c5";
inline constexpr const char* paste = "\uf0ea";
inline constexpr const char* duplicate = "\uf24d";
inline constexpr const char* trash = "\uf1f8";
inline constexpr const char* pencil = "\uf040";
inline constexpr const char* plus = "\uf067";
inline constexpr const char* close = "\uf00d";
inline constexpr const char* check = "\uf00c";
inline constexpr const char* search = "\uf002";
inline constexpr const char* unlink = "\uf127";

inline constexpr const char* eye = "\uf06e";
inline constexpr const char* eye_off = "\uf070";
inline constexpr const char* lock = "\uf023";
inline constexpr const char* unlock = "\uf09c";
inline constexpr const char* mute = "\uf026";
inline constexpr const char* sound = "\uf028";
inline constexpr const char* magnet = "\uf076";
inline constexpr const char* pin = "\uf08d";

inline constexpr const char* pointer = "\uf245";
inline constexpr const char* move = "\uf047";
inline constexpr const char* rotate = "\uf021";
inline constexpr const char* scale = "\uf065";
inline constexpr const char* frame = "\uf05b";
inline constexpr const char* fit = "\uf0b2";
inline constexpr const char* fit_height = "\uf07d";
inline constexpr const char* zoom_in = "\uf00e";
inline constexpr const char* zoom_out = "\uf010";
inline constexpr const char* inset = "\uf2d2";
inline constexpr const char* layers = "\uf1de";
inline constexpr const char* plane = "\uf072";
inline constexpr const char* crop = "\uf125";

inline constexpr const char* node = "\uf192";
inline constexpr const char* cube = "\uf1b2";
inline constexpr const char* model = "\uf1b3";
inline constexpr const char* circle = "\uf10c";
inline constexpr const char* square = "\uf096";
inline constexpr const char* cylinder = "\uf1c0";
inline constexpr const char* cone = "\uf0d8";
inline constexpr const char* torus = "\uf1cd";
inline constexpr const char* camera = "\uf03d";
inline constexpr const char* light = "\uf0eb";
inline constexpr const char* sun = "\uf185";
inline constexpr const char* path = "\uf1e0";
inline constexpr const char* road = "\uf018";
inline constexpr const char* surface = "\uf278";
inline constexpr const char* text = "\uf031";
inline constexpr const char* tree = "\uf0e8";
inline constexpr const char* target = "\uf140";

inline constexpr const char* dope_sheet = "\uf0ae";
inline constexpr const char* key = "\uf084";
inline constexpr const char* list = "\uf0ca";
inline constexpr const char* magic = "\uf0d0";

inline constexpr const char* info = "\uf05a";
inline constexpr const char* warning = "\uf071";
inline constexpr const char* error = "\uf057";
inline constexpr const char* done = "\uf058";
inline constexpr const char* keyboard = "\uf11c";
inline constexpr const char* more = "\uf141";
inline constexpr const char* caret_down = "\uf0d7";
inline constexpr const char* caret_right = "\uf0da";
inline constexpr const char* chevron_left = "\uf053";
inline constexpr const char* chevron_right = "\uf054";

}  // namespace keyline::icon
