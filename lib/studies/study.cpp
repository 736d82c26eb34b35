#include "studies/study.hpp"

#include <fmt/core.h>

#include <array>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "studies/papers.hpp"

namespace shadelab::studies {
namespace {

struct Study {
    std::string_view name;
    std::string_view paper;
    void (*run)(Workbench& bench);
};

constexpr std::array<Study, 5> kStudies{{
    {"kotsarenko",
     "Kotsarenko, Andrade and Ramos: High-Performance \"Fake\" Specular Lighting for Real-Time Rendering on "
     "Budget Hardware and GPUs",
     studyKotsarenko},
    {"schroecker", "Schröcker: Hardware Accelerated Per-Pixel Shading", studySchroecker},
    {"bonello", "Bonello, Wolters, Rüsseler, Wittig and Jung: Minimizing Costs in Lighting Hardware",
     studyBonello},
    {"romanyuk", "Romanyuk, Hast and Lyashenko: Efficient Methods for Fast Shading", studyRomanyuk},
    {"flipcode", "Flipcode: Doing Your Own Lighting", studyFlipcode},
}};

}  // namespace

std::vector<std::string> studyNames() {
    return namesOfRows(kStudies);
}

StudyResult runStudy(std::string_view name, Renderer& device, const StudyOptions& options) {
    if (const Study* study = findBy(kStudies, name, &Study::name)) {
        StudyResult result{std::string(name), {{"Paper", std::string(study->paper)}}};
        Workbench bench(device, options, result);
        study->run(bench);
        return result;
    }
    throw InputError(fmt::format("unknown study \"{}\"{}", name, suggest(name, studyNames())));
}

}  // namespace shadelab::studies
