#include "report/probe_report.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "report/escape.hpp"
#include "report/text_table.hpp"

namespace shadelab {
namespace {

// A float shows with its own few digits, and an integer with all of its.
bool isPlainFloat(double value) {
    return static_cast<float>(value) == value && (value != std::floor(value) || std::abs(value) > 0x1p32);
}

Json probeDocument(const Probe& probe) {
    return Json::document({{"file", probe.line.file},
                           {"line", probe.line.number},
                           {"value", probe.expression},
                           {"type", probe.type}});
}

}  // namespace

std::string valuesText(const std::vector<double>& values) {
    const std::vector<std::string> numbers = mapped(values, [](double value) {
        return std::isnan(value)     ? "nan"
               : isPlainFloat(value) ? fmt::format("{}", static_cast<float>(value))
                                     : fmt::format("{}", value);
    });
    return numbers.size() == 1 ? numbers.front() : "(" + join(numbers, ", ") + ")";
}

std::string probeText(const Probe& probe, glm::ivec2 pixel, const PixelValues& found) {
    const std::string heading =
        printable(faultAt(probe.line, fmt::format("ran {} time{} at pixel {},{}", found.runs,
                                                  found.runs == 1 ? "" : "s", pixel.x, pixel.y))) +
        "\n";
    TextTable table{{{"Run", TextTable::Align::Right}, {probe.type + " " + probe.expression}}};
    for (const std::vector<double>& values : found.values) {
        table.rows.push_back({std::to_string(table.rows.size() + 1), valuesText(values)});
    }
    return found.values.empty() ? heading : heading + "\n" + toText(table);
}

Json probeJson(const Probe& probe, glm::ivec2 pixel, const PixelValues& found) {
    const auto numberJson = [](double value) {
        return isPlainFloat(value) && std::isfinite(value) ? Json(static_cast<float>(value)) : Json(value);
    };
    return probeDocument(probe)
        .set("pixel", Json::array({pixel.x, pixel.y}))
        .set("runs", found.runs)
        .set("values", Json::arrayOf(found.values,
                                     [&](const auto& values) { return Json::arrayOf(values, numberJson); }));
}

std::string describe(const Probe& probe, const ValuePicture& picture) {
    const std::string count =
        fmt::format("The line ran at {} of {} pixels", picture.pixels, picture.image.size.area());
    return picture.least > picture.most
               ? count + "."
               : fmt::format("{}, where {} is from {:g} to {:g}.", count, escapeTerminal(probe.expression),
                             picture.least, picture.most);
}

Json probeJson(const Probe& probe, const ValuePicture& picture) {
    const bool hasRange = picture.least <= picture.most;
    return probeDocument(probe)
        .set("pixels", picture.pixels)
        .set("min", hasRange ? Json(picture.least) : Json())
        .set("max", hasRange ? Json(picture.most) : Json());
}

std::string nanText(const NanSearch& search) {
    std::string text;
    for (const NanOrigin& origin : search.origins) {
        text +=
            printable(faultAt(origin.line, fmt::format("{} first appears here in {} pixel{}, such as {},{}",
                                                       origin.isInfinity ? "infinity" : "NaN", origin.pixels,
                                                       origin.pixels == 1 ? "" : "s", origin.example.x,
                                                       origin.example.y))) +
            "\n";
    }
    return text.empty() ? "No NaN or infinity appears in this frame.\n" : text;
}

Json nanJson(const NanSearch& search) {
    const auto originJson = [](const NanOrigin& origin) {
        return Json::object({{"file", origin.line.file},
                             {"line", origin.line.number},
                             {"pixels", origin.pixels},
                             {"example", Json::array({origin.example.x, origin.example.y})},
                             {"kind", origin.isInfinity ? "infinity" : "nan"}});
    };
    return Json::document({{"origins", Json::arrayOf(search.origins, originJson)}});
}

}  // namespace shadelab
