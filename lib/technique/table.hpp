#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "core/ranges.hpp"
#include "technique/technique.hpp"

// The one table of options. Parsing, help, the viewer, the tuner and the tests all read it.
namespace shadelab {

struct Choice {
    std::string name;
    std::string help;
    int value = 0;  ///< The enumerator that it stands for, if any.
};

struct Option {
    enum class Kind { Choice, Integer, Real, Model };

    std::string name;
    std::string help;
    Kind kind = Kind::Choice;
    std::vector<Choice> choices;  ///< The first is the default.
    double min = 0;               ///< The range of a number.
    double max = 0;

    /// The value as a technique spells it; empty for an unset model.
    std::function<std::string(const Technique&)> get;
    /// Throws InputError for a value that is not this option's. Does not check the combination.
    std::function<void(Technique&, std::string_view)> set;
    /// Why the option would have no effect on this technique, if so.
    std::function<std::optional<std::string>(const Technique&)> whyUnused;
    bool isTolerance = false;  ///< A smaller value gives less error.
    bool isEffort = false;     ///< More of it is only more accurate, and slower.
};

std::span<const Option> techniqueOptions();
/// Null when there is none of that name.
const Option* findOption(std::string_view name);
/// "rate=adaptive"
std::string spelled(const char* option, const Technique& technique);
bool isDefault(const Option& option, const Technique& technique);
/// Throws InputError, calling the value a `what` and suggesting the nearest, when it is not a choice.
const Choice& choiceNamed(std::span<const Choice> choices, std::string_view value, std::string_view what);
template <typename Enum>
const Choice& choiceFor(std::span<const Choice> choices, Enum value) {
    return *findBy(choices, static_cast<int>(value), &Choice::value);
}

/// Puts every option that has no effect back to its default, as after a change of model.
void resetUnusedOptions(Technique& technique);

/// Whether they differ only in continuous parameters, which Pipeline::retune changes without compiling.
bool canRetune(const Technique& from, const Technique& to);

}  // namespace shadelab
