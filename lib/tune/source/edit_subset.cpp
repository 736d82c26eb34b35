#include "tune/source/edit_subset.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

namespace shadelab {
namespace {

Settings settingsOfKept(const EditableCode& editable, std::span<const SiteChange> changes,
                        const std::vector<bool>& kept) {
    Settings all = editable.neutralSettings();
    Settings some = all;
    for (const auto& [edit, site, after, isRefit] : changes) {
        const Setting before = std::exchange(all[site], after);
        if (!kept.at(edit)) {
            continue;
        }
        some[site].value = after.value;
        for (std::size_t version = 0; version < kFunctionVersions; ++version) {
            double& amount = some[site].amounts[version];
            if (after.amounts[version] != before.amounts[version] &&
                (!isRefit || amount == before.amounts[version])) {
                amount = after.amounts[version];
            }
        }
    }
    return some;
}

/// Edits that had to be compiled only change numbers, so `from` and `to` have the same lines but for those.
std::string withChangedLines(std::string text, std::string_view from, std::string_view to) {
    const std::vector<std::string_view> before = split(from, '\n');
    const std::vector<std::string_view> after = split(to, '\n');
    std::size_t searched = 0;
    for (std::size_t line = 0; line < before.size(); ++line) {
        if (before[line] == after.at(line)) {
            continue;
        }
        const std::size_t place = text.find(before[line], searched);
        if (place == std::string::npos || std::ranges::count(before, before[line]) > 1) {
            throw InputError("this edit cannot be taken out, since later edits build on its line");
        }
        text.replace(place, before[line].size(), after[line]);
        searched = place + after[line].size();
    }
    return text;
}

}  // namespace

TunedSource::TextsWith subsetsOfEdits(std::shared_ptr<const UserCode> code,
                                      std::shared_ptr<const EditableCode> editable, TunedSource earlier,
                                      std::vector<SiteChange> changes) {
    return [code = std::move(code), editable = std::move(editable), earlier = std::move(earlier),
            changes = std::move(changes)](const std::vector<bool>& kept) {
        const auto later = kept.begin() + std::ssize(earlier.edits);
        std::vector<std::string> texts =
            editable->editedTexts(settingsOfKept(*editable, changes, {later, kept.end()}));
        const std::vector<std::string> bases =
            earlier.edits.empty() ? std::vector<std::string>() : earlier.textsWith({kept.begin(), later});
        for (std::size_t index = 0; index < bases.size(); ++index) {
            texts[index] = withChangedLines(texts[index], code->texts[index].text, bases[index]);
        }
        return texts;
    };
}

}  // namespace shadelab
