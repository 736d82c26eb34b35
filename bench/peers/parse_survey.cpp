// shadelab-parse-survey FOLDER: parses every image shader there, and asks the driver about those that fail.
#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "gl/gl_renderer.hpp"
#include "scenefile/scene_file.hpp"
#include "technique/user_code.hpp"

namespace shadelab {
namespace {

struct SurveyTally {
    int parsed = 0;
    int onlyDriver = 0;
    int neither = 0;
};

void survey(const std::filesystem::path& file, Renderer& renderer, SurveyTally& tally) {
    const WarningCapture quiet;
    const Technique technique = parseTechnique(kSourceModel);
    try {
        const Frame frame = frameAt(loadScene(toUtf8(file)), 0);
        try {
            const UserCode code(technique, frame.shader);
            ++tally.parsed;
        } catch (const InputError& error) {
            renderImage(renderer, frame, technique, {{4, 4}});
            fmt::print("{}\n", printable(error.what()));
            ++tally.onlyDriver;
        }
    } catch (const InputError&) {
        ++tally.neither;
    }
}

int surveyFolder(const std::filesystem::path& folder) {
    const std::unique_ptr<Renderer> renderer = createOffscreenGlRenderer();
    const Stopwatch spent;
    SurveyTally tally;
    for (const std::filesystem::directory_entry& entry :
         std::filesystem::recursive_directory_iterator(folder)) {
        if (entry.is_regular_file()) {
            survey(entry.path(), *renderer, tally);
        }
    }
    fmt::print("{} parsed, {} that only the driver accepts, {} that neither does; {:.0f} s\n", tally.parsed,
               tally.onlyDriver, tally.neither, spent.seconds());
    return 0;
}

}  // namespace
}  // namespace shadelab

int main(int argc, char** argv) {
    try {
        return argc == 2 ? shadelab::surveyFolder(argv[1])
                         : throw std::runtime_error("usage: shadelab-parse-survey FOLDER");
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
