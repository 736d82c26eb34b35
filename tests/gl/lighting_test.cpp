#include <functional>
#include <glm/matrix.hpp>

#include "tests/gl/gl_support.hpp"
#include "tests/support/papers.hpp"

// Whole pictures of one quad, against rays traced in double precision.
namespace shadelab::test {
namespace {

using papers::Vector;
constexpr Size kQuadSize{64, 48};

struct Hit {
    Vector point;
    glm::dvec2 local;  // From -1 to 1 across the quad.
    Vector normal;     // Toward the camera.
    Vector toViewer;
};

using Shader = std::function<Vector(const Frame&, const Hit&)>;

Image traced(const Scene& scene, const Shader& shade) {
    const Frame frame = frameAt(scene, 0);
    const glm::dmat4 world(frame.draws.at(0).world);
    const Vector eye(frame.camera.position);
    const Vector forward = glm::normalize(Vector(frame.camera.target) - eye);
    const Vector right = glm::normalize(glm::cross(forward, Vector(frame.camera.up)));
    const double pixel = 2 * std::tan(frame.camera.fovYDegrees * papers::kPi / 360) / kQuadSize.height;
    const Vector normal = glm::normalize(glm::cross(Vector(world[0]), Vector(world[1])));

    Image image(kQuadSize);
    for (int y = 0; y < kQuadSize.height; ++y) {
        for (int x = 0; x < kQuadSize.width; ++x) {
            const Vector ray =
                forward + pixel * ((x + 0.5 - kQuadSize.width / 2.0) * right -
                                   (y + 0.5 - kQuadSize.height / 2.0) * glm::cross(right, forward));
            const Vector point = eye + ray * glm::dot(Vector(world[3]) - eye, normal) / glm::dot(ray, normal);
            const glm::dvec2 local(glm::inverse(world) * glm::dvec4(point, 1));
            Vector color(frame.background);
            if (std::abs(local.x) < 1 && std::abs(local.y) < 1) {
                color = shade(frame, {point, local, glm::dot(normal, ray) < 0 ? normal : -normal,
                                      -glm::normalize(ray)});
            }
            const auto encode = [&](double linear) {
                const double c = papers::saturate(linear);
                const double srgb = c <= 0.0031308 ? 12.92 * c : 1.055 * std::pow(c, 1 / 2.4) - 0.055;
                return static_cast<std::uint8_t>(
                    std::lround(255 * (frame.encoding == Encoding::Srgb ? srgb : c)));
            };
            image.at(x, y) = {encode(color.r), encode(color.g), encode(color.b)};
        }
    }
    return image;
}

Shader equation(const std::string& model, bool movingHighlight = false) {
    return [=](const Frame& frame, const Hit& hit) {
        const Material& material = frame.draws[0].material;
        Vector color(material.emissive);
        for (const PlacedLight& light : frame.lights) {
            const Vector l = papers::toLight(light, hit.point);
            Vector toHighlight = l;
            if (movingHighlight) {
                const Vector origin = Vector(light.position + frame.camera.position) / 2.0;
                toHighlight = glm::normalize(light.type == LightType::Directional ? l + hit.toViewer
                                                                                  : origin - hit.point);
            }
            color += papers::strength(light, hit.point) *
                     (Vector(material.ambient * light.ambient) +
                      Vector(light.color) *
                          papers::reflectance(model, material, hit.normal, l, hit.toViewer, toHighlight));
        }
        return color;
    };
}

const std::string kEachKindOfLight = R"(
    {"translation": [1, 1, 2], "light": {"color": [0.9, 0.5, 0.2], "ambient": [0.2, 0.2, 0.2], "attenuation": [0.5, 0.2, 0.1]}},
    {"translation": [-1, 0.5, 2], "light": {"type": "spot", "direction": [0.3, -0.3, -1], "cutoff": 20, "exponent": 12,
                                            "color": [0.1, 0.6, 0.2], "ambient": [0, 0, 0.5]}},
    {"light": {"type": "directional", "direction": [0.2, -0.6, -1], "color": [0.1, 0.1, 0.4]}})";

Scene quadScene(const std::string& transform, const std::string& lights = kEachKindOfLight,
                const char* encoding = "srgb") {
    return parseScene(fmt::format(R"({{
        "encoding": "{}", "background": [0.1, 0.2, 0.3], "camera": {{"position": [0.5, 0.3, 3.5]}},
        "materials": {{"m": {{"diffuse": [0.6, 0.5, 0.4], "ambient": [0.3, 0.1, 0.2], "emissive": [0.02, 0, 0.01], "shininess": 40}}}},
        "nodes": [{{{}, "children": [{{"rotation": [-25, 20, 10], "mesh": {{"shape": "plane"}}, "material": "m"}}]}}, {}]}})",
                                  encoding, transform, lights));
}

const std::string kStretched = R"("scale": [1.6, 0.9, 0.5])";

// The quad's normal map has one texel, so every pixel has the same known normal.
Scene bumpedQuad(const std::string& transform, const std::string& lights) {
    Scene scene = quadScene(transform, lights);
    scene.nodes[0].children[0].parts[0].material->normalMap.image =
        std::make_shared<Image>(Size{1, 1}, Rgba8{191, 166, 230});
    return scene;
}

Shader bumped(const std::function<double(double)>& selfShadow) {
    return [=](const Frame& frame, Hit hit) {
        const Vector n = glm::normalize(Vector(191, 166, 230) / 127.5 - 1.0);
        const glm::mat4& world = frame.draws[0].world;
        const Vector smooth = hit.normal;
        hit.normal =
            n.x * glm::normalize(Vector(world[0])) + n.y * glm::normalize(Vector(world[1])) + n.z * smooth;
        const Vector emissive(frame.draws[0].material.emissive);
        const double lit = selfShadow(glm::dot(smooth, papers::toLight(frame.lights[0], hit.point)));
        return emissive + lit * (equation("blinn-phong")(frame, hit) - emissive);
    };
}

}  // namespace

// A pixel whose centre is on the quad's edge or a spot's cutoff may go either way.
constexpr std::size_t kBorderline = 2;

TEST(Lighting, EachModelFollowsTheEquation) {
    const Scene scene = quadScene(kStretched);
    for (const char* model :
         {"lambert", "phong", "blinn-phong", "fake", "fast-fake", "cook-torrance", "ggx"}) {
        EXPECT_TRUE(alike(traced(scene, equation(model)), drawn(scene, model, {kQuadSize}), 1, kBorderline))
            << model;
    }
    EXPECT_TRUE(alike(traced(scene, equation("fast-fake", true)),
                      drawn(scene, "fast-fake,highlight=moving", {kQuadSize}), 1, kBorderline));
}

TEST(Lighting, HoldsMirroredFromBehindAndInLinearEncoding) {
    for (const char* transform :
         {R"("scale": [-1.5, 1, 0.7])", R"("rotation": [0, 180, 0])", R"("scale": [1, 1, -1])"}) {
        const Scene scene = quadScene(transform, kEachKindOfLight, "linear");
        EXPECT_TRUE(
            alike(traced(scene, equation("phong")), drawn(scene, "phong", {kQuadSize}), 1, kBorderline))
            << transform;
    }
}

TEST(Lighting, AOneSidedFaceIsCulledFromBehindEvenWhenMirrored) {
    const auto covered = [](const char* transform) {
        const Scene scene = quadScene(transform);
        scene.nodes[0].children[0].parts[0].material->doubleSided = false;
        return counted(scene, "lambert").coveredPixels;
    };
    EXPECT_GT(covered(R"("scale": [-1, 1, 1])"), 1000U);
    EXPECT_EQ(covered(R"("scale": [1, 1, -1])"), 0U);
}

TEST(Lighting, AddsUpManyLightsOrNone) {
    std::string lights = "{}";
    const Scene dark = quadScene(kStretched, lights);
    for (const char* technique :
         {"blinn-phong", "blinn-phong,rate=adaptive,cull=both", "blinn-phong,bake=occlusion,space=tangent"}) {
        EXPECT_TRUE(
            alike(traced(dark, equation("blinn-phong")), drawn(dark, technique, {kQuadSize}), 1, kBorderline))
            << technique;
    }
    for (int i = 0; i < 200; ++i) {
        lights += fmt::format(
            R"(, {{"translation": [{}, {}, 2], "light": {{"type": "{}", "direction": [0.1, 0, -1], "cutoff": 80,
                                  "color": [0.004, {}, 0.002]}}}})",
            i % 17 * 0.2 - 1.6, i % 13 * 0.2 - 1.2,
            i % 3 == 0   ? "point"
            : i % 3 == 1 ? "spot"
                         : "directional",
            i * 3e-5);
    }
    const Scene scene = quadScene(kStretched, lights);
    EXPECT_TRUE(alike(traced(scene, equation("blinn-phong")), drawn(scene, "blinn-phong", {kQuadSize}), 1,
                      kBorderline));
    EXPECT_TRUE(contains(refusalOf([&] { drawn(scene, "phong,space=tangent"); }), "the scene has 200"));
}

TEST(Lighting, AnInfiniteViewerLooksAlongTheGaze) {
    const Scene scene = quadScene(kStretched);
    const Image expected = traced(scene, [](const Frame& frame, Hit hit) {
        hit.toViewer = glm::normalize(Vector(frame.camera.position - frame.camera.target));
        return equation("blinn-phong")(frame, hit);
    });
    EXPECT_TRUE(alike(expected, drawn(scene, "blinn-phong,viewer=infinite", {kQuadSize}), 1, kBorderline));
}

TEST(Lighting, FlatShadingLightsEachTriangleAtItsCentre) {
    const Scene scene = quadScene(kStretched);
    const Mesh& mesh = *scene.nodes[0].children[0].parts[0].mesh;
    const Image expected = traced(scene, [&](const Frame& frame, Hit hit) {
        const auto centre = [&](int t) {
            return Vector(mesh.positions[mesh.indices[3 * t]] + mesh.positions[mesh.indices[3 * t + 1]] +
                          mesh.positions[mesh.indices[3 * t + 2]]) /
                   3.0;
        };
        const Vector local(hit.local, 0);
        const Vector nearest =
            centre(glm::distance(local, centre(0)) < glm::distance(local, centre(1)) ? 0 : 1);
        hit.point = glm::dmat4(frame.draws[0].world) * glm::dvec4(nearest, 1);
        hit.toViewer = glm::normalize(Vector(frame.camera.position) - hit.point);
        return equation("blinn-phong")(frame, hit);
    });
    EXPECT_TRUE(alike(expected, drawn(scene, "blinn-phong,rate=flat", {kQuadSize}), 1, kBorderline));
}

TEST(Lighting, ATextureIsDecodedUprightAndSparesTheHighlight) {
    const Scene scene = quadScene(kStretched);
    auto image = std::make_shared<Image>(Size{64, 64}, Rgba8{40, 128, 250});
    std::fill_n(image->pixels.begin(), 64 * 32, Rgba8{250, 188, 0});
    TextureMap& map = scene.nodes[0].children[0].parts[0].material->texture;
    map = {image, Wrap::Clamp, Wrap::Clamp};
    const Image expected = traced(scene, [](Frame frame, const Hit& hit) {
        const glm::vec3 tint =
            hit.local.y > 0 ? glm::vec3(0.956F, 0.503F, 0) : glm::vec3(0.0212F, 0.216F, 0.956F);
        frame.draws[0].material.diffuse *= tint;
        frame.draws[0].material.ambient *= tint;
        return equation("phong")(frame, hit);
    });
    // Filtering blurs a line about three pixels wide between the two halves.
    EXPECT_TRUE(alike(expected, drawn(scene, "phong", {kQuadSize}), 1, std::size_t{3} * kQuadSize.width));
}

TEST(Lighting, ANormalMapTiltsTheNormalInBothSpaces) {
    const std::string sun = R"({"light": {"type": "directional", "direction": [-0.5, -0.4, -1]}})";
    for (const char* transform : {R"("scale": [1.2, 1.2, 1.2])", R"("scale": [-1, 1, 1])"}) {
        const Scene scene = bumpedQuad(transform, sun);
        const Image expected = traced(scene, [](const Frame& frame, Hit hit) {
            hit.toViewer = glm::normalize(Vector(frame.camera.position));
            return bumped([](double) { return 1.0; })(frame, hit);
        });
        for (const char* options : {"", ",space=tangent", ",normalize=taylor1"}) {
            EXPECT_TRUE(alike(expected,
                              drawn(scene, std::string("blinn-phong,viewer=infinite") + options, {kQuadSize}),
                              1, kBorderline))
                << transform << options;
        }
        EXPECT_TRUE(alike(traced(scene, equation("blinn-phong")),
                          drawn(scene, "blinn-phong,bump=off", {kQuadSize}), 1, kBorderline));
    }
}

TEST(Lighting, SelfShadowingHidesALightAtAndBelowTheHorizon) {
    for (const double height : {0.15, -0.15}) {
        Scene scene = bumpedQuad(R"("scale": [1, 1, 1])",
                                 fmt::format(R"({{"translation": [2, 1, {}], "light": {{}}}})", height));
        scene.nodes[0].children[0].rotation = {1, 0, 0, 0};
        const auto expectMode = [&](const std::string& mode, const std::function<double(double)>& factor) {
            EXPECT_TRUE(alike(traced(scene, bumped(factor)),
                              drawn(scene, "blinn-phong,self-shadow=" + mode, {kQuadSize}), 1, kBorderline))
                << mode << " at height " << height;
        };
        expectMode("ramp", [](double cosine) { return papers::saturate(8 * cosine); });
        expectMode("step", [](double cosine) { return cosine > 0 ? 1.0 : 0.0; });
        expectMode("off", [](double) { return 1.0; });
    }
}

TEST(Lighting, MsaaAveragesLightNotLevels) {
    const Scene scene = parseScene(R"({"materials": {"m": {"emissive": [1, 1, 1]}},
        "nodes": [{"rotation": [0, 0, 20], "mesh": {"shape": "plane"}, "material": "m"}]})");
    int partial = 0;
    for (const Rgba8& pixel : drawn(scene, "lambert", {kQuadSize, 4}).pixels) {
        partial += pixel.a > 0 && pixel.a < 255 ? 1 : 0;
        EXPECT_NEAR(pixel.r, toByte(srgbFromLinear(pixel.a / 255.0F)), 2);
    }
    EXPECT_GT(partial, 40);
}

}  // namespace shadelab::test
