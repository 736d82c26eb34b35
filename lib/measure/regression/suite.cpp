#include "measure/regression/suite.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/json_tree.hpp"

namespace shadelab {
namespace {

constexpr int kMostSuiteSamples = 64;

/// The keys that a suite sets for all its cases and a case for itself, after `own`.
std::vector<std::string> withCaseSettings(std::vector<std::string> own) {
    own.insert(own.end(), {"scene", "technique", "size", "msaa", "time", "renderer", "tolerance"});
    return own;
}

std::filesystem::path pathInSuite(std::string text, const std::filesystem::path& folder) {
    std::replace(text.begin(), text.end(), '\\', '/');
    return folder / pathFromUtf8(text);
}

void readTolerance(const JsonField& object, Tolerance& tolerance) {
    object.allowKeys({"max", "outliers", "mean", "flip"});
    for (const JsonField& field : object.members()) {
        if (field.key() == "max") {
            tolerance.maxError = field.integer({0, 255});
        } else if (field.key() == "outliers") {
            tolerance.outliers = field.integer({0, 1e9});
        } else if (field.key() == "mean") {
            tolerance.meanError = field.number({0, 255});
        } else if (field.key() == "flip") {
            tolerance.flipMean = field.number({0, 1});
        }
    }
}

void readCaseSettings(const JsonField& object, const std::filesystem::path& folder, SuiteCase& spec) {
    for (const JsonField& field : object.members()) {
        if (field.key() == "scene") {
            const bool isFile = pathFromUtf8(field.text()).has_extension();
            spec.scene = isFile ? toUtf8(pathInSuite(field.text(), folder)) : field.text();
        } else if (field.key() == "technique") {
            spec.technique = field.text();
        } else if (field.key() == "size") {
            const std::string& text = field.text();
            spec.size = readOnBehalfOf(field, [&] { return parseSize(text); });
        } else if (field.key() == "msaa") {
            spec.msaa = field.integer({1, kMostSuiteSamples});
        } else if (field.key() == "time") {
            spec.seconds = field.number();
        } else if (field.key() == "renderer") {
            spec.renderer = rendererTable()[field.choice(rendererNames())].kind;
        } else if (field.key() == "tolerance") {
            readTolerance(field, spec.tolerance);
        }
    }
}

/// Reads cases one by one, and keeps them from sharing a name or a file.
class CaseReader {
public:
    CaseReader(const JsonField& root, std::filesystem::path folder) : folder_(std::move(folder)) {
        readCaseSettings(root, folder_, defaults_);
    }

    SuiteCase read(const JsonField& object) {
        object.allowKeys(withCaseSettings({"name", "golden"}));
        SuiteCase spec = defaults_;
        readCaseSettings(object, folder_, spec);
        const std::optional<JsonField> name = object.find("name");
        spec.name = name ? name->text() : "";
        if (trim(spec.name).empty() || spec.scene.empty()) {
            object.refuse(R"(a case needs a "name" and a "scene")");
        }
        if (!names_.insert(spec.name).second) {
            object.refuse(fmt::format("another case is named \"{}\"", spec.name));
        }
        const std::string stem = safeFileStem(spec.name);
        const std::optional<JsonField> golden = object.find("golden");
        spec.golden = pathInSuite(golden ? golden->text() : "golden/" + stem + ".png", folder_);
        claimGolden(object, spec);
        spec.fileStem = stem;
        for (int number = 2; !stems_.insert(lowerAscii(spec.fileStem)).second; ++number) {
            spec.fileStem = fmt::format("{}-{}", stem, number);
        }
        return spec;
    }

private:
    // Otherwise an update could overwrite a scene, or one case's golden with another's picture. Letter
    // case is ignored, as it is on Windows and macOS.
    void claimGolden(const JsonField& object, const SuiteCase& spec) {
        if (extensionOf(spec.golden) != ".png") {
            object.refuse(fmt::format("the golden {} must be a .png file", toUtf8(spec.golden)));
        }
        const auto [owner, isNew] =
            goldens_.emplace(lowerAscii(toUtf8(spec.golden.lexically_normal())), spec.name);
        if (!isNew) {
            object.refuse(fmt::format(R"({} is already the golden of "{}"; give this case its own "golden")",
                                      toUtf8(spec.golden), owner->second));
        }
    }

    std::filesystem::path folder_;
    SuiteCase defaults_;
    std::set<std::string> names_;
    std::set<std::string> stems_;
    std::map<std::string, std::string> goldens_;
};

bool isWindowsDeviceName(std::string_view stem) {
    const std::string lower = lowerAscii(stem);
    const bool isPort = lower.size() == 4 && (lower.starts_with("com") || lower.starts_with("lpt")) &&
                        lower.back() >= '0' && lower.back() <= '9';
    return isPort || lower == "con" || lower == "prn" || lower == "aux" || lower == "nul";
}

}  // namespace

Suite readSuite(const std::filesystem::path& file) {
    const std::string name = toUtf8(file);
    const JsonTree tree = parseJsonTree(readText(file), name);
    const JsonField root(tree, name);
    if (const std::optional<JsonField> version = root.find("version"); version && version->number() != 1) {
        version->refuse("this shadelab reads suites of version 1");
    }
    root.allowKeys(withCaseSettings({"version", "cases"}));
    Suite suite{file, {}};
    CaseReader reader(root, file.parent_path());
    if (const std::optional<JsonField> cases = root.find("cases")) {
        for (const JsonField& object : cases->elements()) {
            suite.cases.push_back(reader.read(object));
        }
    }
    if (suite.cases.empty()) {
        root.refuse("the suite has no \"cases\"");
    }
    return suite;
}

void filterSuite(Suite& suite, const std::vector<std::string>& parts) {
    const auto matches = [](const SuiteCase& spec, const std::string& part) {
        return lowerAscii(spec.name).find(lowerAscii(part)) != std::string::npos;
    };
    for (const std::string& part : parts) {
        if (std::none_of(suite.cases.begin(), suite.cases.end(),
                         [&](const SuiteCase& spec) { return matches(spec, part); })) {
            throw InputError(fmt::format("no case of {} has \"{}\" in its name", toUtf8(suite.file), part));
        }
    }
    std::erase_if(suite.cases, [&](const SuiteCase& spec) {
        return !parts.empty() && std::none_of(parts.begin(), parts.end(),
                                              [&](const std::string& part) { return matches(spec, part); });
    });
}

void overrideSuite(Suite& suite, const SuiteOverrides& overrides) {
    if (overrides.msaa < 0 || overrides.msaa > kMostSuiteSamples) {
        throw InputError(
            fmt::format("--msaa must be from 1 to {}, not {}", kMostSuiteSamples, overrides.msaa));
    }
    if (!(overrides.maxFlip.value_or(0) >= 0 && overrides.maxFlip.value_or(0) <= 1)) {
        throw InputError("--max-flip takes a number from 0 to 1");
    }
    if (!std::isfinite(overrides.seconds.value_or(0))) {
        throw InputError("--time must be a finite number");
    }
    for (SuiteCase& spec : suite.cases) {
        if (!overrides.size.empty()) {
            spec.size = parseSize(overrides.size);
        }
        if (!overrides.renderer.empty()) {
            spec.renderer = rendererNamed(overrides.renderer);
        }
        if (overrides.maxFlip) {
            spec.tolerance = {255, 0, 255, *overrides.maxFlip, 3 * *overrides.maxFlip};
        }
        spec.msaa = overrides.msaa > 0 ? overrides.msaa : spec.msaa;
        spec.seconds = overrides.seconds.value_or(spec.seconds);
    }
}

std::string safeFileStem(std::string_view name) {
    constexpr std::size_t kLongest = 120;
    std::string stem;
    for (const char byte : name) {
        const auto code = static_cast<unsigned char>(byte);
        const bool continuesCharacter = (code & 0xC0) == 0x80;
        if (stem.size() >= kLongest && !continuesCharacter) {
            break;
        }
        const bool isLetter = (code | 0x20) >= 'a' && (code | 0x20) <= 'z';
        if (isLetter || (code >= '0' && code <= '9') || code == '_' || code >= 0x80) {
            stem += byte;
        } else if (!stem.empty() && !stem.ends_with('-')) {
            stem += '-';
        }
    }
    if (stem.ends_with('-')) {
        stem.pop_back();
    }
    return stem.empty() || isWindowsDeviceName(stem) ? stem + "_" : stem;
}

}  // namespace shadelab
