#pragma once

#include <string_view>

namespace keyline::test {

/// A `.gltf` with all its data inside: `body` (0, at x = 1) has the children `head` (1, a red
/// triangle) and `tail` (2), and `lens` (3) is a camera. In the clip `nod`, `head` goes linearly
/// from the origin to (1, 2, 3) in a second; in `wag`, `tail` does.
inline constexpr std::string_view small_model = R"({
  "asset": {"version": "2.0"},
  "scenes": [{"nodes": [0, 3]}],
  "nodes": [{"name": "body", "translation": [1, 0, 0], "rotation": [0, 1, 0, 0], "children": [1, 2]},
            {"name": "head", "mesh": 0}, {"name": "tail"}, {"name": "lens", "camera": 0}],
  "cameras": [{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}],
  "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}}],
  "meshes": [{"primitives": [{"attributes": {"POSITION": 2}, "material": 0}]}],
  "animations": [
    {"name": "nod", "samplers": [{"input": 0, "output": 1}],
     "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}]},
    {"name": "wag", "samplers": [{"input": 0, "output": 1}],
     "channels": [{"sampler": 0, "target": {"node": 2, "path": "translation"}}]}],
  "accessors": [
    {"bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 2, "min": [0], "max": [1]},
    {"bufferView": 1, "componentType": 5126, "type": "VEC3", "count": 2},
    {"bufferView": 2, "componentType": 5126, "type": "VEC3", "count": 3,
     "min": [0, 0, 0], "max": [1, 1, 0]}],
  "bufferViews": [{"buffer": 0, "byteLength": 8}, {"buffer": 0, "byteOffset": 8, "byteLength": 24},
                  {"buffer": 0, "byteOffset": 32, "byteLength": 36}],
  "buffers": [{"byteLength": 68, "uri":
    "data:application/octet-stream;base64,AAAAAAAAgD8AAAAAAAAAAAAAAAAAAIA/AAAAQAAAQEAAAAAAAAAAAAAAAAAAAIA/AAAAAAAAAAAAAAAAAACAPwAAAAA="}]
})";

}  // namespace keyline::test
