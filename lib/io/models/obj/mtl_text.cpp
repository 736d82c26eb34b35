#include "io/models/obj/mtl_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "io/models/model_context.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

enum class MtlValue { Name, Color, Number, Map };

struct MtlKeyword {
    std::string_view lowerCase;
    std::string_view spelling;
    MtlValue value;
};

constexpr auto kMtlKeywords = std::to_array<MtlKeyword>({
    {"newmtl", "newmtl", MtlValue::Name}, {"ka", "Ka", MtlValue::Color},
    {"kd", "Kd", MtlValue::Color},        {"ks", "Ks", MtlValue::Color},
    {"ke", "Ke", MtlValue::Color},        {"ns", "Ns", MtlValue::Number},
    {"d", "d", MtlValue::Number},         {"illum", "illum", MtlValue::Number},
    {"pr", "Pr", MtlValue::Number},       {"pm", "Pm", MtlValue::Number},
    {"map_kd", "map_Kd", MtlValue::Map},  {"map_ke", "map_Ke", MtlValue::Map},
    {"map_ks", "map_Ks", MtlValue::Map},  {"map_ns", "map_Ns", MtlValue::Map},
    {"map_pr", "map_Pr", MtlValue::Map},  {"map_pm", "map_Pm", MtlValue::Map},
    {"map_d", "map_d", MtlValue::Map},    {"disp", "disp", MtlValue::Map},
    {"bump", "bump", MtlValue::Map},      {"map_bump", "bump", MtlValue::Map},
    {"norm", "norm", MtlValue::Map},      {"map_kn", "norm", MtlValue::Map},
});

/// Removes up to `most` numbers from the front of `text`.
std::vector<double> takeMtlNumbers(std::string_view& text, std::size_t most) {
    std::vector<double> numbers;
    for (std::string_view rest = text; numbers.size() < most; text = rest) {
        const std::optional<double> number = parseDecimal(takeWord(rest));
        if (!number || !fitsFloat(*number)) {
            break;
        }
        numbers.push_back(*number);
    }
    return numbers;
}

/// Removes options from the front of `text`. Returns those that we use, in full.
std::string takeMapOptions(std::string_view& text) {
    constexpr auto kOptionsWithAWord = std::to_array<std::string_view>(
        {"-clamp", "-blendu", "-blendv", "-cc", "-imfchan", "-type", "-colorspace", "-texres", "-boost"});
    std::string options;
    for (std::string_view rest = text;; text = rest) {
        const std::string option = lowerAscii(takeWord(rest));
        if (option == "-s" || option == "-o" || option == "-t" || option == "-mm" || option == "-bm") {
            std::vector<double> numbers = takeMtlNumbers(rest, option == "-bm" ? 1 : option == "-mm" ? 2 : 3);
            numbers.resize(2, option == "-o" ? 0 : 1);
            if (option == "-bm") {
                options += fmt::format("-bm {} ", numbers[0]);
            } else if (option == "-s" || option == "-o") {
                options += fmt::format("{} {} {} 0 ", option, numbers[0], numbers[1]);
            }
        } else if (std::count(kOptionsWithAWord.begin(), kOptionsWithAWord.end(), option) > 0) {
            const std::string value = lowerAscii(takeWord(rest));
            options += option == "-clamp" && value == "on" ? "-clamp on " : "";
        } else {
            return options;
        }
    }
}

/// Options belong before the file's name, but some exporters put them after it.
std::string tidyMap(std::string_view text, bool& hasLateOptions) {
    const std::string options = takeMapOptions(text);
    text = trim(text);
    for (std::string_view rest = text; !takeWord(rest).empty() && !rest.empty();) {
        std::string_view after = rest;
        const std::string late = takeMapOptions(after);
        if (trim(after).empty()) {
            hasLateOptions = true;
            return options + late + std::string(text.substr(0, text.size() - rest.size()));
        }
        rest = after;
    }
    return options + std::string(text);
}

/// Nothing if `text` is not the numbers that it should be.
std::optional<std::string> tidyNumbers(std::string_view text, MtlValue kind) {
    text = text.substr(0, text.find('#'));
    const std::vector<double> numbers = takeMtlNumbers(text, kind == MtlValue::Color ? 3 : 1);
    if (numbers.size() == 3) {
        return fmt::format("{} {} {}", std::max(numbers[0], 0.0), std::max(numbers[1], 0.0),
                           std::max(numbers[2], 0.0));
    }
    if (numbers.size() == 1 && trim(text).empty()) {
        return fmt::format("{0} {0} {0}", std::max(numbers[0], 0.0));
    }
    return std::nullopt;
}

/// Colours as spectra or in CIE XYZ, and halos, are valid but keep their defaults.
bool isRareMtlForm(std::string_view text) {
    const std::string_view word = takeWord(text);
    return word == "spectral" || word == "xyz" || word == "-halo";
}

}  // namespace

std::string tidyMtl(std::string_view text, const std::string& name) {
    std::string tidy;
    LineScanner lines(text);
    while (std::optional<std::string_view> rest = lines.nextStatement()) {
        const std::string word = lowerAscii(takeWord(*rest));
        const MtlKeyword* keyword = findBy(kMtlKeywords, word, &MtlKeyword::lowerCase);
        if (keyword == nullptr) {
            continue;
        }
        if (keyword->value == MtlValue::Name) {
            tidy += fmt::format("newmtl {0}\nKd {1} {1} {1}\nPr {1}\nPm {1}\nNs 32\nillum 2\n",
                                trim(*rest).empty() ? "(unnamed)" : trim(*rest), kUnstatedInMtl);
        } else if (keyword->value == MtlValue::Map) {
            bool hasLateOptions = false;
            tidy += fmt::format("{} {}\n", keyword->spelling, tidyMap(*rest, hasLateOptions));
            if (hasLateOptions) {
                warn(name + ": options after a map's file name are read as if they came before it");
            }
        } else if (const std::optional<std::string> numbers = tidyNumbers(*rest, keyword->value)) {
            tidy += fmt::format("{} {}\n", keyword->spelling, *numbers);
        } else if (!isRareMtlForm(*rest)) {
            throw InputError(
                fmt::format("{}:{}: {} needs {}, not {}", name, lines.lineNumber(), keyword->spelling,
                            keyword->value == MtlValue::Color ? "one or three numbers" : "a number",
                            excerpt(trim(*rest))));
        }
    }
    return tidy;
}

}  // namespace shadelab
