#include <glad/gl.h>

#include <map>

#include "core/text.hpp"
#include "core/warning.hpp"
#include "export/shader_export.hpp"
#include "gl/program.hpp"
#include "gl/target.hpp"
#include "gl/textures.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "language/declared_inputs.hpp"
#include "shadergen/frame_plan.hpp"
#include "tests/gl/gl_support.hpp"
#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

constexpr Size kExportSize{64, 64};

std::vector<float> floatsOf(const JsonView& json) {
    std::vector<float> values;
    for (const JsonView& item : json.items().empty() ? std::vector<JsonView>{json} : json.items()) {
        values.push_back(static_cast<float>(item.number()));
    }
    return values;
}

// A user's engine: it knows the meshes and their maps, and takes all else from the exported files.
class Host {
public:
    explicit Host(std::filesystem::path folder)
        : folder_(std::move(folder)), manifest_(readText(folder_ / "inputs.json")) {}

    Image draw(const Frame& frame) {
        const gl::Picture picture(kExportSize, 1, TargetFormat::Rgba8);
        picture.target().bind();
        picture.target().clear();
        glEnable(GL_DEPTH_TEST);
        glDepthFunc(GL_LESS);
        std::vector<float> lights;
        for (const JsonView& light : manifest_["lights"].items()) {
            for (const JsonView& member : light.items()) {
                const std::vector<float> values = floatsOf(member);
                lights.insert(lights.end(), values.begin(), values.end());
            }
            lights.push_back(0);
        }
        glBindBufferBase(GL_UNIFORM_BUFFER, 0, fill(GL_UNIFORM_BUFFER, lights));
        for (std::size_t index = 0; index < frame.draws.size(); ++index) {
            drawOne(frame.draws[index], manifest_["draws"].items().at(index));
        }
        return picture.read();
    }

private:
    template <typename Value>
    GLuint fill(GLenum target, const std::vector<Value>& values) {
        glBindBuffer(target, buffers_.emplace_back(gl::Buffer::create()).name());
        glBufferData(target, static_cast<GLsizeiptr>(values.size() * sizeof(Value)), values.data(),
                     GL_STATIC_DRAW);
        return buffers_.back().name();
    }

    gl::ProgramObject link(const JsonView& program) {
        gl::ProgramObject linked = gl::ProgramObject::create();
        for (const auto& [stage, key] :
             {std::pair(GL_VERTEX_SHADER, "vertex"), {GL_FRAGMENT_SHADER, "fragment"}}) {
            const std::string text = readText(folder_ / program[key].text());
            const char* start = text.c_str();
            const gl::ShaderObject shader(glCreateShader(stage));
            glShaderSource(shader.name(), 1, &start, nullptr);
            glCompileShader(shader.name());
            glAttachShader(linked.name(), shader.name());
        }
        glLinkProgram(linked.name());
        return linked;
    }

    gl::Texture lookup(const std::string& name) {
        const bool isCube = name == "normalCubeMap";
        gl::Texture texture = gl::boundTexture(isCube ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D, GL_LINEAR);
        GLenum target = isCube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : GL_TEXTURE_2D;
        for (const JsonView& file : manifest_["textures"].items()) {
            if (const std::string fileName = file.text(); fileName.starts_with(name)) {
                const Image image = readImage(folder_ / fileName);
                glTexImage2D(target++, 0, GL_RGBA8, image.size.width, image.size.height, 0, GL_RGBA,
                             GL_UNSIGNED_BYTE, image.pixels.data());
            }
        }
        return texture;
    }

    void attach(const std::string& name, GLuint location, const Mesh& mesh) {
        const GLint components = name == "aUv" ? 2 : name == "aTangent" ? 4 : 3;
        if (components == 3) {
            fill(GL_ARRAY_BUFFER, name == "aPosition" ? mesh.positions : mesh.normals);
        } else {
            components == 2 ? fill(GL_ARRAY_BUFFER, mesh.uvs) : fill(GL_ARRAY_BUFFER, mesh.tangents);
        }
        glEnableVertexAttribArray(location);
        glVertexAttribPointer(location, components, GL_FLOAT, GL_FALSE, 0, nullptr);
    }

    static void setUniform(GLint location, const std::string& type, const std::vector<float>& values) {
        const std::map<std::string, PFNGLUNIFORM1FVPROC> setters = {
            {"float", glUniform1fv}, {"vec2", glUniform2fv}, {"vec3", glUniform3fv}, {"vec4", glUniform4fv}};
        if (type.starts_with("mat")) {
            (type == "mat3" ? glUniformMatrix3fv : glUniformMatrix4fv)(location, 1, GL_FALSE, values.data());
        } else {
            setters.at(type)(location,
                             static_cast<GLsizei>(values.size()) / (type == "float" ? 1 : type[3] - '0'),
                             values.data());
        }
    }

    void drawOne(const Draw& draw, const JsonView& entry) {
        const std::vector<JsonView> programs = manifest_["programs"].items();
        const JsonView& program =
            *std::find_if(programs.begin(), programs.end(), [&](const JsonView& candidate) {
                return candidate["name"].text() == entry["programs"].items().back().text();
            });
        const gl::ProgramObject linked = link(program);
        glUseProgram(linked.name());
        const gl::VertexArray array = gl::VertexArray::create();
        glBindVertexArray(array.name());
        std::vector<gl::Texture> textures;
        for (const JsonView& input : program["inputs"].items()) {
            const std::string name = input["name"].text();
            const GLint location = glGetUniformLocation(linked.name(), name.c_str());
            if (input["kind"].text() == "attribute") {
                attach(name, static_cast<GLuint>(input["location"].number()), *draw.mesh);
            } else if (input["kind"].text() == "uniform") {
                setUniform(location, input["type"].text(), floatsOf(entry["uniforms"][name]));
            } else if (input["kind"].text() == "sampler") {
                glActiveTexture(GL_TEXTURE0 + static_cast<GLenum>(textures.size()));
                glUniform1i(location, static_cast<GLint>(textures.size()));
                if (name == "colorMap" || name == "normalMap") {
                    const TextureMap& map =
                        name == "colorMap" ? draw.material.texture : draw.material.normalMap;
                    textures.push_back(gl::uploadMap(
                        *map.image, name == "colorMap" ? Encoding::Srgb : Encoding::Linear, 4096));
                    gl::bindMap(textures.back(), map);
                } else {
                    textures.push_back(lookup(name));
                }
            }
        }
        (draw.cullsBackFaces ? glEnable : glDisable)(GL_CULL_FACE);
        glFrontFace(draw.mirrored ? GL_CW : GL_CCW);
        fill(GL_ELEMENT_ARRAY_BUFFER, draw.mesh->indices);
        glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(draw.mesh->indices.size()), GL_UNSIGNED_INT,
                       nullptr);
    }

    std::filesystem::path folder_;
    JsonView manifest_;
    std::vector<gl::Buffer> buffers_;
};

bool driverTakes(const char* versionLine) {
    const std::string text = versionLine + std::string("\nvoid main() {}\n");
    const char* start = text.c_str();
    const gl::ShaderObject shader(glCreateShader(GL_VERTEX_SHADER));
    glShaderSource(shader.name(), 1, &start, nullptr);
    glCompileShader(shader.name());
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader.name(), GL_COMPILE_STATUS, &compiled);
    return compiled == GL_TRUE;
}

const std::vector<std::pair<Dialect, const char*>> kDialects = {{Dialect::Glsl330, "#version 330 core"},
                                                                {Dialect::Glsl410, "#version 410 core"},
                                                                {Dialect::Glsl300Es, "#version 300 es"}};

}  // namespace

TEST(Export, DrawsTheSameImageAsTheLab) {
    const ScratchFolder folder;
    folder.write("my.glsl",
                 "uniform float gain = 1.0;\nvec3 reflectance(Surface s, vec3 L) { return gain * s.diffuse * "
                 "cosine(s.N, L); }");
    const std::vector<std::pair<const char*, const char*>> cases = {
        {"brick-knot", "blinn-phong,space=tangent,normalize=cube8,power=table"},
        {"four-lights", "fast-fake,p0=0.3"},
        {"spot-room", "phong,rate=vertex,power=squaring"},
        {"sphere", "my.glsl,gain=0.5"}};
    for (const auto& [scene, text] : cases) {
        const Frame frame = frameAt(loadScene(scene), 1);
        const Technique technique = parseTechnique(text, folder.path());
        const Image expected = renderImage(glRenderer(), frame, technique, {kExportSize});
        for (const auto& [dialect, versionLine] : kDialects) {
            if (driverTakes(versionLine)) {
                exportShaders(frame, kExportSize, technique, dialect, folder.path());
                EXPECT_TRUE(alike(expected, Host(folder.path()).draw(frame), 1))
                    << text << ", " << versionLine;
            }
        }
    }
}

TEST(Export, HoldsOnlyWhatTheTechniqueUses) {
    const ScratchFolder folder;
    exportShaders(frameAt(loadScene("knot"), 0), kExportSize, parseTechnique("phong,power=poly8"),
                  Dialect::Glsl330, folder.path());
    const std::string fragment = readText(folder.path() / "shader.frag");
    EXPECT_TRUE(fragment.starts_with("#version 330 core\n// Technique: phong,power=poly8\n"));
    EXPECT_TRUE(contains(fragment, "powerPoly8("));
    for (const char* stranger :
         {"#if", "#include", "Schlick", "Taylor", "quantize", "spotCone", "sampler", "fresnel"}) {
        EXPECT_FALSE(contains(fragment, stranger));
    }
    EXPECT_TRUE(contains(readText(folder.path() / "inputs.md"), "materialShininess"));
}

TEST(Export, AsksOnlyForInputsThatTheDriverFindsInUse) {
    for (const auto& [scene, text] : {std::pair("four-lights", "lambert"),
                                      {"hall", "blinn-phong"},
                                      {"wall", "ggx"},
                                      {"knot", "fake,rate=vertex"},
                                      {"four-lights", "phong,rate=adaptive"},
                                      {"hall", "phong,bake=static,cull=both"}}) {
        for (const PlannedProgram& program :
             planFrame(frameAt(loadScene(scene), 0), parseTechnique(text), {kExportSize}).programs) {
            glRenderer();
            gl::Program(program.sources, program.spec->pass == Pass::Bake).use();
            GLint name = 0;
            glGetIntegerv(GL_CURRENT_PROGRAM, &name);
            for (const DeclaredInput& input : declaredInputs(program.sources)) {
                const auto locate = input.location ? glGetAttribLocation : glGetUniformLocation;
                EXPECT_TRUE(input.kind == DeclaredInput::Kind::Block || locate(name, input.name.c_str()) >= 0)
                    << text << ", " << program.name << ": " << input.name;
            }
        }
    }
}

TEST(Export, SaysWhatItNeedsBeyondTheDialectsMinimums) {
    const ScratchFolder folder;
    const auto warningsOf = [&](const char* text, Dialect dialect) {
        const WarningCapture warnings;
        exportShaders(frameAt(loadScene("hall"), 0), kExportSize, parseTechnique(text, folder.path()),
                      dialect, folder.path());
        return join(warnings.messages(), "\n");
    };
    EXPECT_TRUE(contains(warningsOf("blinn-phong,space=tangent", Dialect::Glsl300Es),
                         "varyings, and OpenGL ES 3.0 promises only 15"));
    EXPECT_EQ(warningsOf("blinn-phong,rate=adaptive", Dialect::Glsl300Es), "");
    EXPECT_EQ(JsonView(readText(folder.path() / "inputs.json"))["extensions"][1].text(),
              "GL_OES_texture_float_linear");

    folder.write("m.glsl",
                 "uniform float _Gloss = 1.0; float Gloss = 0.5;\nvec3 reflectance(Surface s, vec3 L) { "
                 "return vec3(_Gloss * Gloss); }");
    warningsOf("m.glsl,_Gloss=2", Dialect::Glsl330);
    EXPECT_TRUE(JsonView(readText(folder.path() / "inputs.json"))["extensions"].items().empty());
    EXPECT_FALSE(contains(readText(folder.path() / "shader.frag"), "__"));
}

TEST(Export, PassesTheReferenceCompilerInEveryDialect) {
    if (runProgram({"glslangValidator", "--version"}).exitCode != 0) {
        GTEST_SKIP() << "glslangValidator is not installed";
    }
    constexpr const char* kMaterials = SHADELAB_SOURCE_DIR "/tests/golden/scenes/materials.json";
    const std::vector<std::pair<const char*, const char*>> cases = {
        {"hall", "blinn-phong,rate=adaptive,cull=both,power=table"},
        {"four-lights", "ggx,rate=adaptive,far=fake,normalize=taylor3"},
        {"hall", "phong,bake=occlusion,rate=hybrid,power=cosine,precision=fixed12"},
        {"hall", "fast-fake,rate=flat,bake=static,highlight=moving,formula=printed"},
        {"wall", "blinn-phong,space=tangent,normalize=spherical,power=squaring,precision=fixed9"},
        {"wall", "cook-torrance,normalize=cube16,self-shadow=step,viewer=infinite"},
        {"sphere", "phong,space=tangent,normalize=spherical,bake=static"},
        {"hall", "ggx,gather=all,directions=1,cull=volume,visibility=kelemen,constants=materials"},
        {"hall", "ggx,share=quad,cull=volume,constants=lights"},
        {"four-lights", "ggx,constants=both,prepass=on,distribution=poly8,fresnel=gaussian"},
        {"wall", "phong,rate=split,power=schlick-modified"},
        {kMaterials, "ggx,space=tangent"},
        {kMaterials, "phong,rate=vertex,environment=sampled"},
        {kMaterials, "fake,rate=adaptive"}};
    for (const auto& [scene, text] : cases) {
        const Frame frame = frameAt(loadScene(scene), 0);
        for (const auto& [dialect, versionLine] : kDialects) {
            const ScratchFolder folder;
            std::vector<std::string> command = {"glslangValidator"};
            for (const auto& file :
                 exportShaders(frame, kExportSize, parseTechnique(text), dialect, folder.path())) {
                if (file.extension() == ".vert" || file.extension() == ".frag") {
                    command.push_back(toUtf8(file));
                }
            }
            const Outcome outcome = runProgram(command);
            EXPECT_EQ(outcome.exitCode, 0) << text << ", " << versionLine << '\n' << outcome.out;
        }
    }
}

}  // namespace shadelab::test
