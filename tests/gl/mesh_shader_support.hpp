#pragma once

#include "tests/gl/image_support.hpp"

namespace shadelab::test {

/// Users' shaders on a square that faces the camera and covers the middle of the picture.
class MeshShaderTest : public ImageShaderTest {
protected:
    /// The square is 2 wide at z = 0, and its normal is +Z. `rest` has further nodes, each after a comma.
    [[nodiscard]] Scene square(std::string_view material = "{}", std::string_view rest = "") const {
        static_cast<void>(folder.write(
            "square.obj",
            "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"));
        return sceneOf(
            fmt::format(R"({{"camera": {{"position": [0, 0, 4], "fov_y": 53.1301}}, "materials": {{"m": {}}},
            "nodes": [{{"mesh": {{"file": "square.obj"}}, "material": "m"}}{}]}})",
                        material, rest),
            "scene.json");
    }

    /// Writes a file, and returns its path.
    [[nodiscard]] std::string file(std::string_view name, std::string_view text) const {
        return toUtf8(folder.write(name, text));
    }

    /// A GLSL 3.30 shader that writes this colour.
    [[nodiscard]] std::string showing(std::string_view declarations, std::string_view color,
                                      std::string_view name = "s.frag") const {
        return file(
            name, fmt::format(
                      "#version 330\n{}\nout vec4 shown;\nvoid main() {{\nshown = vec4(vec3({}), 1.0);\n}}\n",
                      declarations, color));
    }

    /// In a picture of 33x33, the square covers the pixels from 8 to 24.
    static Image picture(const Scene& scene, const std::string& technique, double seconds = 0) {
        return madeOpaque(drawn(scene, technique, {{33, 33}}, seconds));
    }
    static Rgba8 center(const Scene& scene, const std::string& technique, double seconds = 0) {
        return picture(scene, technique, seconds).at(16, 16);
    }
};

/// Within two levels.
inline testing::AssertionResult isNearColor(Rgba8 actual, Rgba8 expected) {
    return alike(Image({1, 1}, expected), Image({1, 1}, actual), 2)
           << fmt::format(": it is ({}, {}, {})", actual.r, actual.g, actual.b);
}

}  // namespace shadelab::test
