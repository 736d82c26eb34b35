#pragma once

#include <cmath>

#include "tests/gl/gl_support.hpp"

namespace shadelab::test {

/// A plane under a ring of twelve lights of three colours. `side` is 1 for its front and -1 for its back.
inline Scene underLanterns(const std::string& material, int side = 1, const std::string& moreNodes = "") {
    std::string lights;
    for (int light = 0; light < 12; ++light) {
        lights += fmt::format(
            R"(, {{"translation": [{}, {}, {}], "orbit": {{"axis": [0, 0, 1]}}, "light": {{"color": [{}, 0.3, 0.3], "ambient": [0, 0.03, 0], "attenuation": [1, 0, 1]}}}})",
            1.5 * std::cos(light * 0.52), 1.5 * std::sin(light * 0.52), 1.5 * side, 0.15 * (1 + light % 3));
    }
    return parseScene(fmt::format(
        R"({{"camera": {{"position": [0.3, 0.2, {}]}}, "materials": {{"m": {{{}}}}}, "nodes": [{{"mesh": {{"shape": "plane"}}, "material": "m"}}{}{}]}})",
        2.4 * side, material, lights, moreNodes));
}

constexpr const char* kBricks =
    R"("texture": "builtin:brick", "height_map": "builtin:brick", "roughness": 0.6, "shininess": 12, "specular": [0.1, 0.1, 0.1])";

inline double flipOf(const Scene& scene, const std::string& model, const std::string& options) {
    return compareImages(drawn(scene, model), drawn(scene, model + "," + options)).error.flipCovered;
}

}  // namespace shadelab::test
