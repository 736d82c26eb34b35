#pragma once

#include "language/syntax/emitter.hpp"
#include "render/renderer.hpp"
#include "technique/user_code.hpp"

// The debugger: what a user's code computes, read back from the device. Every failure is an InputError.
namespace shadelab {

struct ProbePoint {
    std::string file;  ///< The end of the name of a tab or an included file. Empty for the main text.
    int line = 0;
    std::string expression;  ///< Empty for what the line assigns or returns.
};

struct PixelValues {
    /// The expression's scalars for each time that the line ran, up to limits::kProbedRuns.
    std::vector<std::vector<double>> values;
    int runs = 0;
};

struct ValuePicture {
    Image image;
    float least = 0;  ///< Of the finite values.
    float most = 0;
    std::size_t pixels = 0;  ///< At which the line ran.
};

/// An expression, taken just after a line has run. It may not outlive the renderer.
class Probe {
public:
    Probe(Renderer& renderer, const UserCode& code, Frame frame, const RenderSettings& settings,
          const ProbePoint& point);

    SourceLine line;
    std::string expression;
    std::string type;

    /// The pixel is from the top left.
    PixelValues valuesAt(glm::ivec2 pixel);

    /// The last value at each pixel, as grey or as red, green and blue, with `low` black and `high` full.
    /// What is not finite is magenta, and where the line never ran there is a dark chequer.
    ValuePicture picture(float low = 0, float high = 1);

private:
    void ask(int run, int part);

    Frame frame_;
    std::size_t unit_ = 0;
    std::vector<glsl::Type::Base> scalars_;
    Technique technique_;
    std::unique_ptr<Pipeline> pipeline_;
    bool hasDrawn_ = false;
};

struct NanOrigin {
    SourceLine line;
    std::size_t pixels = 0;
    glm::ivec2 example{0};    ///< One of them, from the top left.
    bool isInfinity = false;  ///< At that pixel.
};

struct NanSearch {
    std::vector<NanOrigin> origins;  ///< Those with the most pixels first.
    Image image;                     ///< The picture, dimmed, with those pixels in magenta.
};

/// For each pixel, the first line that makes a NaN or an infinity.
NanSearch findNans(Renderer& renderer, const UserCode& code, const Frame& frame,
                   const RenderSettings& settings);

/// Makes a discard a return that sets `shadelab_gone`, so that the fragment still writes its record. Returns
/// the declaration of that.
std::string keepDiscardedRecords(const CodeUnit& unit, glsl::Emitter& edits);

constexpr Rgba8 kNotFiniteColor{255, 0, 255};

}  // namespace shadelab
