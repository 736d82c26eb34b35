// Draws a scene with an exact and a cheap technique, saves the cheap picture, and times the two.
//
//   compare [SCENE [OUT.png]]
#include <iostream>
#include <shadelab/lab.hpp>

namespace lab = shadelab::lab;

int main(int argc, char** argv) {
    try {
        const lab::Scene scene = lab::Scene::load(argc > 1 ? argv[1] : "knot");
        lab::Device device;

        const lab::Image exact = device.render(scene, "phong");
        const lab::Image cheap = device.render(scene, "phong,power=schlick");
        lab::saveImage(argc > 2 ? argv[2] : "cheap.png", cheap);
        std::cout << "FLIP where there is geometry: " << lab::diff(exact, cheap).flipCovered << "\n\n";

        std::cout << device.benchmark(scene, {"phong", "phong,power=schlick"}, 2).table;
    } catch (const lab::Error& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
