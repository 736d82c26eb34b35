#include <glad/gl.h>

#include "gl/context.hpp"
#include "gl/target.hpp"
#include "tests/gl/gl_support.hpp"

// An outside oracle: the driver's own OpenGL 1.2 lighting, in a compatibility context.
namespace shadelab::test {
namespace {

// The core loader leaves these out.
enum Legacy : GLenum {
    kLighting = 0x0B50,
    kLocalViewer = 0x0B51,
    kGlobalAmbient = 0x0B53,
    kNormalize = 0x0BA1,
    kAmbient = 0x1200,
    kDiffuse,
    kSpecular,
    kPosition,
    kSpotDirection,
    kSpotExponent,
    kSpotCutoff,
    kConstantAttenuation,
    kEmission = 0x1600,
    kShininess,
    kModelView = 0x1700,
    kProjection,
    kFirstLight = 0x4000,
};

template <typename... Arguments>
void legacy(const char* name, Arguments... arguments) {
    reinterpret_cast<void(GLAD_API_PTR*)(Arguments...)>(gl::OffscreenContext::findFunction(name))(
        arguments...);
}

void setLegacy(const char* function, GLenum target, GLenum property, const glm::vec4& value) {
    legacy(function, target, property, &value.x);
}

// Fixed-function lighting wants the eye at the origin; the rest of the view can stay in the projection.
void drawFixedFunction(const Frame& frame, Size size) {
    glm::mat4 fromEye(1);
    fromEye[3] = {frame.camera.position, 1};
    const glm::mat4 projection = viewProjection(frame, size) * fromEye;
    legacy("glMatrixMode", GLenum{kProjection});
    legacy("glLoadMatrixf", &projection[0].x);
    legacy("glMatrixMode", GLenum{kModelView});
    for (const GLenum capability : {GLenum{kLighting}, GLenum{kNormalize}, GLenum{GL_DEPTH_TEST}}) {
        glEnable(capability);
    }
    glDisable(GL_DITHER);
    const glm::vec4 none(0);
    legacy("glLightModelfv", GLenum{kGlobalAmbient}, &none.x);
    legacy("glLightModeli", GLenum{kLocalViewer}, GLint{1});

    GLenum name = kFirstLight;
    for (const PlacedLight& light : frame.lights) {
        const auto set = [&](GLenum property, const glm::vec4& value) {
            setLegacy("glLightfv", name, property, value);
        };
        set(kAmbient, {light.ambient, 1});
        set(kDiffuse, {light.color, 1});
        set(kSpecular, {light.color, 1});
        set(kPosition, light.type == LightType::Directional
                           ? glm::vec4(-light.direction, 0)
                           : glm::vec4(light.position - frame.camera.position, 1));
        for (int k = 0; k < 3; ++k) {
            set(kConstantAttenuation + k, glm::vec4(light.attenuation[k]));
        }
        if (light.type == LightType::Spot) {
            set(kSpotDirection, {light.direction, 0});
            set(kSpotCutoff, glm::vec4(light.cutoffDegrees));
            set(kSpotExponent, glm::vec4(light.exponent));
        }
        glEnable(name++);
    }
    for (const Draw& draw : frame.draws) {
        const auto set = [](GLenum property, const glm::vec3& value) {
            setLegacy("glMaterialfv", GL_FRONT_AND_BACK, property, {value, 1});
        };
        set(kAmbient, draw.material.ambient);
        set(kDiffuse, draw.material.diffuse);
        set(kSpecular, draw.material.specular);
        set(kEmission, draw.material.emissive);
        set(kShininess, glm::vec3(draw.material.shininess));
        glm::mat4 modelView = draw.world;
        modelView[3] -= glm::vec4(frame.camera.position, 0);
        legacy("glLoadMatrixf", static_cast<const float*>(&modelView[0].x));
        legacy("glBegin", GLenum{GL_TRIANGLES});
        for (const std::uint32_t index : draw.mesh->indices) {
            legacy("glNormal3fv", &draw.mesh->normals[index].x);
            legacy("glVertex3fv", &draw.mesh->positions[index].x);
        }
        legacy("glEnd");
    }
}

}  // namespace

TEST(FixedFunction, GouraudBlinnPhongMatchesTheDriversOwn) {
    const Scene scene = parseScene(R"({"encoding": "linear", "camera": {"position": [1, 1, 6]},
        "materials": {"a": {"diffuse": [0.9, 0.4, 0.2], "specular": [1, 1, 0.5], "ambient": [0.3, 0.3, 0.6], "shininess": 12},
                      "b": {"emissive": [0.1, 0.05, 0], "shininess": 90}},
        "nodes": [{"translation": [-1, 0, 0], "scale": [0.8, 1.6, 0.6], "children": [
                      {"rotation": [30, 0, 40], "mesh": {"shape": "sphere", "segments": 16}, "material": "a"}]},
                  {"translation": [1, 0, 0], "rotation": [60, 0, 0], "scale": [-0.8, 1, 1],
                   "mesh": {"shape": "torus", "segments": 24}, "material": "b"},
                  {"translation": [2, 3, 4], "light": {"ambient": [0.4, 0.4, 0.4], "attenuation": [0.6, 0.05, 0.01]}},
                  {"translation": [-2, 0, 4], "light": {"type": "spot", "direction": [0.3, 0, -1], "cutoff": 14, "exponent": 30,
                                                        "color": [0.2, 0.9, 0.3], "ambient": [0, 0.3, 0]}},
                  {"light": {"type": "directional", "direction": [1, 1, -0.3], "color": [0.1, 0.2, 0.6]}}]})");
    const Size size{160, 120};
    const Image ours = drawn(scene, "blinn-phong,rate=vertex", {size});

    const gl::OffscreenContext compatibility(gl::Profile::Compatibility);
    GLint maxLights = 0;
    glGetIntegerv(0x0D31, &maxLights);
    // Mesa still answers that query when it is held to a forward-compatible context.
    GLint flags = 0;
    glGetIntegerv(GL_CONTEXT_FLAGS, &flags);
    if (glGetError() != GL_NO_ERROR || (flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0) {
        GTEST_SKIP() << "this driver has no fixed-function pipeline";
    }
    const gl::Picture picture(size, 1, TargetFormat::Rgba8);
    picture.target().bind();
    picture.target().clear();
    drawFixedFunction(frameAt(scene, 0), size);
    EXPECT_TRUE(alike(picture.read(), ours, 1, 4));
    EXPECT_FALSE(alike(Image(size), ours, 20, 3000));
}

}  // namespace shadelab::test
