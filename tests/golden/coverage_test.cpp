#include <gtest/gtest.h>

#include <set>

#include "core/path.hpp"
#include "io/files.hpp"
#include "measure/regression/suite.hpp"
#include "scenefile/scene_file.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

Suite projectSuite() {
    return readSuite(SHADELAB_SOURCE_DIR "/tests/golden/suite.json");
}

/// Each scene and model of the suite, and each "option=value" that has an effect in some case.
std::set<std::string> coveredBySuite() {
    const Suite suite = projectSuite();
    std::set<std::string> covered;
    for (const SuiteCase& spec : suite.cases) {
        const Technique technique = parseTechnique(
            spec.technique.empty() ? defaultTechniqueFor(loadScene(spec.scene)) : spec.technique,
            suite.file.parent_path());
        covered.insert({spec.scene, technique.model->name});
        for (const Option& option : techniqueOptions()) {
            if (!option.whyUnused(technique)) {
                covered.insert(option.name + "=" + option.get(technique));
            }
            if (option.get(technique) != option.get(Technique())) {
                covered.insert(option.name);
            }
        }
    }
    return covered;
}

TEST(Goldens, CoverEverySceneModelAndOption) {
    std::set<std::string> wanted;
    for (const BuiltInScene& scene : builtInNames()) {
        wanted.insert(scene.name);
    }
    for (const Model& model : builtInModels()) {
        wanted.insert(model.name);
    }
    for (const Option& option : techniqueOptions()) {
        wanted.insert(option.name);
        for (const Choice& choice : option.choices) {
            wanted.insert(option.name + "=" + choice.name);
        }
    }
    const std::set<std::string> covered = coveredBySuite();
    for (const std::string& name : wanted) {
        EXPECT_TRUE(covered.contains(name)) << "tests/golden/suite.json has no case for " << name;
    }
}

TEST(Goldens, EveryFileBelongsToACaseAndIsInTheCatalogue) {
    const Suite suite = projectSuite();
    const std::string catalogue = readText(SHADELAB_SOURCE_DIR "/docs/techniques.md");
    std::set<std::string> expected;
    for (const SuiteCase& spec : suite.cases) {
        const std::string name = toUtf8(spec.golden.filename());
        expected.insert(name);
        EXPECT_NE(catalogue.find("/" + name), std::string::npos)
            << "docs/techniques.md does not show " << name;
    }
    std::set<std::string> found;
    for (const auto& entry : std::filesystem::directory_iterator(suite.cases.front().golden.parent_path())) {
        if (extensionOf(entry.path()) == ".png") {
            found.insert(toUtf8(entry.path().filename()));
        }
    }
    EXPECT_EQ(found, expected);
}

}  // namespace
}  // namespace shadelab
