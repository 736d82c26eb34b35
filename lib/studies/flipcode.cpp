#include <array>

#include "scenefile/scene_file.hpp"
#include "studies/papers.hpp"

namespace shadelab::studies {
namespace {

constexpr const char* kAtVertices = "blinn-phong,rate=vertex";

/// The article's frames were bound by lighting their vertices, so the image is small for the mesh.
Scene stillHall() {
    Scene scene = loadScene("hall");
    scene.size = {512, 512};
    forEachNodeOf(scene, [](Node& node) {
        node.spin.reset();
        node.orbit.reset();
    });
    return scene;
}

void timeSchlick(Workbench& bench) {
    const Names techniques{"blinn-phong", "blinn-phong,power=schlick"};
    const std::vector<Timing> points =
        bench.timePoints("Schlick: a million points, 1 thread, SIMD", techniques, 1);
    bench.claim("Schlick", "Speed-up of lighting points", "much faster", points[1].speedup, Unit::Ratio,
                {.least = 1.1});
    const std::vector<TechniqueResult> frames =
        bench.timeTechniques("Schlick: knot", bench.device(), loadScene("knot"), techniques);
    bench.claim("Schlick", "Speed-up of whole frames of knot", "much faster", frames[1].timing.speedup,
                Unit::Ratio, {.least = 1.1});
    bench.claim("Schlick", "FLIP in knot", "slightly less accurate", exactly(frames[1].error.flipCovered),
                Unit::Number, {.most = kInvisibleFlip});
    const std::array images{frames[0].image, frames[1].image};
    bench.picture("schlick", "The exact power, and Schlick's fraction.", images, 2);
}

void timeSpotEarlyOut(Workbench& bench) {
    // With only spots, and no attenuation, the cutoff is all that can cull a light.
    Scene scene = stillHall();
    forEachNodeOf(scene, [](Node& node) {
        if (node.light && node.light->type == LightType::Spot) {
            node.light->attenuation = {2, 0, 0};
        } else {
            node.light.reset();
        }
    });
    const std::vector<TechniqueResult> results =
        bench.timeTechniques("Spot early-out: the spots of hall", bench.device(), scene,
                             {kAtVertices, "blinn-phong,rate=vertex,cull=volume"});
    bench.claim("Spotlight", "Speed-up of skipping spots at vertices", "faster", results[1].timing.speedup,
                Unit::Ratio, {.least = 1});
    const std::vector<TechniqueResult> pixels = bench.timeTechniques(
        "The same, lit at every pixel", bench.device(), scene, {"blinn-phong", "blinn-phong,cull=volume"});
    bench.claim("Spotlight", "Speed-up of skipping spots at pixels", "faster", pixels[1].timing.speedup,
                Unit::Ratio, {.least = 1});
}

void timePrecomputing(Workbench& bench) {
    const Scene scene = stillHall();
    const std::vector<TechniqueResult> results = bench.timeTechniques(
        "Precomputing: hall with its lights still", bench.device(), scene,
        {kAtVertices, "blinn-phong,rate=vertex,bake=static",
         "blinn-phong,power=schlick,rate=vertex,cull=volume,bake=static", "lambert,rate=vertex,bake=static"});
    bench.claim("Precomputing", "Speed-up of every shortcut, highlights kept", "about 3x",
                results[2].timing.speedup, Unit::Ratio, {.least = 2.7});
    bench.claim("Precomputing", "Speed-up of storing all light, without highlights", "about 3x",
                results[3].timing.speedup, Unit::Ratio, {.least = 2.7});
    const std::array images{results[0].image, results[3].image,
                            bench.render(bench.device(), {scene, "lambert,rate=vertex,bake=occlusion"})};
    bench.picture("precomputing",
                  "Lit live at vertices; precomputed; and with the occlusion test that the article proposes.",
                  images, 3);
}

}  // namespace

void studyFlipcode(Workbench& bench) {
    timeSchlick(bench);
    timeSpotEarlyOut(bench);
    timePrecomputing(bench);
}

}  // namespace shadelab::studies
