#include <glad/gl.h>

#include "technique/table.hpp"
#include "tests/gl/gl_support.hpp"

// Every formula, with built-in functions as coarse as the Vulkan specification lets a driver make them.
namespace shadelab::test {
namespace {

// Sines are off by up to 2^-11 at any angle, a logarithm by 2^-21, and the others by a few last bits.
constexpr const char* kCoarseFunctions = R"(
#define ROUNDED(x, steps) (floor((x) * steps + 0.5) / steps)
float coarseSin(float x) { return ROUNDED(sin(x), 1024.0); }
float coarseCos(float x) { return ROUNDED(cos(x), 1024.0); }
float coarseAcos(float x) { return ROUNDED(acos(x), 1024.0); }
float coarseExp(float x) { return exp(x) * (1.0 + (3.0 + 2.0 * abs(x)) * 1.2e-7); }
float coarsePow(float x, float y) { return exp2(y * (log2(x) + 4.8e-7)); }
#define sin coarseSin
#define cos coarseCos
#define acos coarseAcos
#define exp coarseExp
#define pow coarsePow
#define inversesqrt(x) (inversesqrt(x) * (1.0 + 2.4e-7))
#define sqrt(x) (sqrt(x) * (1.0 - 3.6e-7))
)";

/// For as long as it lives, every shader that is compiled gets those functions.
class CoarseDriver {
public:
    CoarseDriver() { real() = std::exchange(glad_glShaderSource, &withCoarseFunctions); }
    ~CoarseDriver() { glad_glShaderSource = real(); }
    CoarseDriver(const CoarseDriver&) = delete;
    CoarseDriver& operator=(const CoarseDriver&) = delete;

private:
    static PFNGLSHADERSOURCEPROC& real() {
        static PFNGLSHADERSOURCEPROC function = nullptr;
        return function;
    }

    static void GLAD_API_PTR withCoarseFunctions(GLuint shader, GLsizei /*count*/, const GLchar* const* texts,
                                                 const GLint* /*lengths*/) {
        std::string text = texts[0];
        const char* start = text.insert(text.find('\n'), kCoarseFunctions).c_str();
        real()(shader, 1, &start, nullptr);
    }
};

}  // namespace

TEST(CoarseMaths, NoFormulaMagnifiesADriversError) {
    std::vector<std::string> techniques = {"fake,formula=printed", "phong,space=tangent,normalize=spherical",
                                           "ggx,rate=adaptive"};
    for (const Model& model : builtInModels()) {
        techniques.push_back(model.name);
    }
    for (const char* option : {"power", "normalize"}) {
        for (const Choice& choice : findOption(option)->choices) {
            techniques.push_back(fmt::format("blinn-phong,{}={}", option, choice.name));
        }
    }
    glRenderer();
    const std::unique_ptr<Renderer> coarse = createOffscreenGlRenderer();  // With programs of its own.
    std::size_t differing = 0;
    for (const char* name : {"wall", "coarse-sphere"}) {
        const Scene scene = loadScene(name);
        for (const std::string& text : techniques) {
            if (whyRefused(parseTechnique(text), RendererKind::Gl)) {
                continue;
            }
            const Image exact = drawn(scene, text, {{64, 64}});
            const CoarseDriver driver;
            const ImageError error = compareImages(exact, renderImage(*coarse, frameAt(scene, 0),
                                                                      parseTechnique(text), {exact.size}))
                                         .error;
            EXPECT_LT(error.flipCovered, 0.01) << text << " on " << name;
            differing += error.differingPixels;
        }
    }
    EXPECT_GT(differing, 0U) << "the coarse functions were not used";
}

}  // namespace shadelab::test
