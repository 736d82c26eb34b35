#include <cmath>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "io/images/image_file.hpp"
#include "measure/profile/frame_sample.hpp"
#include "report/probe_report.hpp"

namespace shadelab::app {
namespace {

struct ProbeArguments {
    std::string scene;
    std::string technique;
    DrawOptions draw;
    ProbePoint point;
    std::string pixel;
    std::string range = "0,1";
    std::string output;
    bool nan = false;
    bool json = false;
};

void checkProbeArguments(const ProbeArguments& arguments) {
    const bool hasPoint =
        arguments.point.line != 0 || !arguments.point.expression.empty() || !arguments.pixel.empty();
    if (arguments.nan && hasPoint) {
        throw InputError("--nan searches every line and pixel, so it takes no --line, --value or --pixel");
    }
    if (!arguments.nan &&
        (arguments.point.line < 1 || (arguments.pixel.empty() && arguments.output.empty()))) {
        throw InputError("probe needs --line N with --pixel X,Y or -o OUT.png, or else --nan");
    }
    if (!arguments.output.empty()) {
        checkPngOutput(arguments.output);
    }
}

glm::ivec2 probedPixel(const std::string& text) {
    const std::vector<float> numbers = numbersOf("--pixel", text);
    const auto isWhole = [](float number) { return number == std::floor(number) && std::abs(number) < 1e9F; };
    if (numbers.size() != 2 || !isWhole(numbers[0]) || !isWhole(numbers[1])) {
        throw InputError("--pixel takes X,Y in whole pixels from the top left");
    }
    return {numbers[0], numbers[1]};
}

void reportValues(Probe& probe, const ProbeArguments& arguments) {
    std::string report;
    if (!arguments.pixel.empty()) {
        const glm::ivec2 pixel = probedPixel(arguments.pixel);
        const PixelValues values = probe.valuesAt(pixel);
        report = arguments.json ? probeJson(probe, pixel, values).dump() : probeText(probe, pixel, values);
    }
    if (!arguments.output.empty()) {
        const std::vector<float> range = numbersOf("--range", arguments.range);
        if (range.size() != 2 || range[0] == range[1]) {
            throw InputError("--range takes two different numbers: the values for black and for white");
        }
        const ValuePicture picture = probe.picture(range[0], range[1]);
        writePng(pathFromUtf8(arguments.output), picture.image);
        if (report.empty()) {
            report = arguments.json ? probeJson(probe, picture).dump() : describe(probe, picture) + "\n";
        }
    }
    print(report);
}

ExitCode probeScene(const ProbeArguments& arguments) {
    checkProbeArguments(arguments);
    const Scene scene = arguments.draw.openScene(arguments.scene);
    const Technique technique = arguments.draw.technique(arguments.technique, scene);
    const RenderSettings settings = arguments.draw.settingsFor(scene);
    const Frame frame = frameAt(scene, arguments.draw.seconds);
    const std::unique_ptr<Renderer> renderer = arguments.draw.makeRenderer();
    const UserCode code = checkedUserCode(*renderer, technique, frame);
    if (!arguments.nan) {
        Probe probe(*renderer, code, frame, settings, arguments.point);
        reportValues(probe, arguments);
        return ExitCode::Done;
    }
    const NanSearch search = findNans(*renderer, code, frame, settings);
    print(arguments.json ? nanJson(search).dump() : nanText(search));
    if (!arguments.output.empty()) {
        writePng(pathFromUtf8(arguments.output), search.image);
    }
    return search.origins.empty() ? ExitCode::Done : ExitCode::CheckFailed;
}

}  // namespace

Command probeCommand() {
    const auto given = std::make_shared<ProbeArguments>();
    std::vector<Argument> arguments{
        {"SCENE", kSceneHelp, &given->scene, "", true},
        {"-t,--technique", kOwnCodeHelp, &given->technique, "T"},
        {"--line", "The line after which the value is taken", &given->point.line, "N"},
        {"--file", "The tab or included file that has the line (the main file, or the tab Image)",
         &given->point.file, "NAME"},
        {"--value", "Any GLSL that is valid there (what the line assigns or returns)",
         &given->point.expression, "EXPRESSION"},
        {"--pixel", "Print the value for each time that the line ran at this pixel, from the top left",
         &given->pixel, "X,Y"},
        {"-o,--output", "Draw the last value at each pixel or, with --nan, where those appear",
         &given->output, "OUT.png"},
        {"--range", "The values that are drawn black and white (0,1)", &given->range, "LOW,HIGH"},
        {"--nan", "Find the lines at which a NaN or an infinity first appears", &given->nan},
        {"--json", "Print JSON", &given->json}};
    given->draw.addTo(arguments);
    return {"probe", "Read values out of your own GLSL, or find where a NaN comes from", std::move(arguments),
            [given] { return probeScene(*given); }};
}

}  // namespace shadelab::app
