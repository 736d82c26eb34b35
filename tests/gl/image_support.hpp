#pragma once

#include "tests/gl/gl_support.hpp"

namespace shadelab::test {

class ImageShaderTest : public testing::Test {
protected:
    [[nodiscard]] Scene sceneOf(std::string_view text, std::string_view name = "a.frag") const {
        return loadScene(toUtf8(folder.write(name, text)));
    }
    /// `body` sets `o` from the pixel's place `p`.
    [[nodiscard]] Scene sceneOfBody(std::string_view body, std::string_view before = "") const {
        return sceneOf(fmt::format("{}\nvoid mainImage(out vec4 o, vec2 p) {{ {} }}", before, body));
    }
    /// The bottom left pixel.
    static Rgba8 colorOf(const Scene& scene, const std::string& technique = "source", double seconds = 0) {
        return drawn(scene, technique, {{8, 4}}, seconds).at(0, 3);
    }

    ScratchFolder folder;
};

/// One of Shadertoy's passes. Each input is the number of a buffer, from 0 for A.
inline std::string passJson(char buffer, std::string_view body, std::initializer_list<int> inputs = {}) {
    std::string list;
    int channel = 0;
    for (const int input : inputs) {
        list += fmt::format(R"({}{{"channel": {}, "ctype": "buffer", "id": {}}})", list.empty() ? "" : ",",
                            channel++, 257 + input);
    }
    return fmt::format(R"({{"type": "{}", "inputs": [{}], "outputs": [{{"id": {}}}], )"
                       R"("code": "void mainImage(out vec4 o, vec2 p) {{\nivec2 at = ivec2(p);\n{}\n}}"}})",
                       buffer == 'I' ? "image" : "buffer", list, buffer == 'I' ? 37 : 257 + buffer - 'A',
                       body);
}

}  // namespace shadelab::test
