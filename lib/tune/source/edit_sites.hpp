#pragma once

#include <array>

#include "measure/profile/workload.hpp"

// The places at which tune may edit a user's code. Each has one number, its amount, that says how.
namespace shadelab {

/// Version 0 of a function is the user's own, and the others are cheaper copies for some of its callers.
constexpr std::size_t kFunctionVersions = 3;

struct EditSite {
    enum class Kind {
        Number,      ///< A literal that steers a loop, wherever it is written. The amount is its value.
        Bound,       ///< A loop's bound. The amount is the iterations that are cut.
        Stride,      ///< The step of a loop's counter, which the amount multiplies.
        Weight,      ///< What a loop adds to a variable, or multiplies it by. The amount scales that.
        Correction,  ///< After a loop, a variable gets a value added (1) or is multiplied by it (2).
        Exit,        ///< A loop ends once a variable is nearer to zero than the amount.
        Break,  ///< A loop ends at the first iteration that a continue, or an if round its body, passes over
                ///< (1).
        Constant,  ///< An expression is replaced by a value (1).
        Skip,      ///< A statement is dropped (1).
        StandIn,   ///< A call of one of GLSL's functions. The amount chooses among standInsFor().
        Copy,      ///< One function's calls of another. The amount is the version that they call.
        // These three change no value, and only some drivers gain by them.
        EndTest,     ///< A loop tests at the end of its body whether that was the last iteration (1).
        Hoist,       ///< What is the same throughout a frame is worked out once (1).
        Specialize,  ///< A call goes to a copy, in which what its uniform arguments decide is worked out once
                     ///< (1).
    };

    /// A macro, or a tab that others share, makes several nodes of one piece of text.
    struct Occurrence {
        std::size_t unit = 0;
        const glsl::Node* node = nullptr;
    };

    Kind kind = Kind::Number;
    TextRange range;
    std::vector<Occurrence> occurrences;
    double share = 0;             ///< Of all counted operations, the part that an edit here could reach.
    double neutral = 0;           ///< The amount that changes nothing.
    bool hasVersions = false;     ///< A copy of its function may have another amount.
    bool needsCompiling = false;  ///< A number that an #if tests, which no uniform can stand for.

    bool mayEndLoop = false;  ///< A Weight in a loop that can end early.

    const glsl::Variable* variable = nullptr;  ///< Of a Correction, an Exit or an EndTest.
    /// Of a Bound: the loop's step and iterations, and the sites that an edit of the bound may adjust.
    double step = 1;
    double iterations = 0;
    std::optional<std::size_t> stride;
    std::vector<std::size_t> weights;
    std::vector<std::size_t> corrections;
    std::optional<std::size_t> endTest;
    std::set<const glsl::Function*>
        reaches;  ///< Of a Copy: the function that is called, and all that it calls.
    /// Of a Specialize: the places of those arguments, and the expressions of the function that they decide.
    std::vector<std::size_t> fixedArguments;
    std::vector<const glsl::Node*> decided;

    [[nodiscard]] const glsl::Node& node() const { return *occurrences.front().node; }
    [[nodiscard]] std::size_t unit() const { return occurrences.front().unit; }
    [[nodiscard]] bool hasValue() const { return kind == Kind::Constant || kind == Kind::Correction; }
    /// The type of that value.
    [[nodiscard]] const glsl::Type& valueType() const {
        return variable != nullptr ? variable->type : node().type;
    }
    [[nodiscard]] bool removesCode() const {
        return kind == Kind::Constant || kind == Kind::Skip || kind == Kind::Hoist ||
               kind == Kind::Specialize;
    }
    [[nodiscard]] bool isExact() const {
        return kind == Kind::EndTest || kind == Kind::Hoist || kind == Kind::Specialize;
    }
};

struct SiteSetting {
    std::array<double, kFunctionVersions> amounts{};
    glm::dvec3 value{0.0};

    bool operator==(const SiteSetting&) const = default;
};

/// One for each site.
using SiteSettings = std::vector<SiteSetting>;

/// About `most` of the sites that could save most. Tabs whose buffers feed back have none.
std::vector<EditSite> findEditSites(const UserCode& code, const NodeTable& runs, std::size_t most);

SiteSettings neutralSettings(std::span<const EditSite> sites);

/// The user's texts with the edits made, and all else as it was.
std::vector<std::string> editedTexts(const UserCode& code, std::span<const EditSite> sites,
                                     const SiteSettings& settings);

/// The text of a site as the user wrote it.
inline std::string_view textOf(const UserCode& code, const TextRange& range) {
    return std::string_view(code.texts[range.text].text).substr(range.begin, range.end - range.begin);
}

/// A literal for the value of a Constant or a Correction.
std::string valueLiteral(const EditSite& site, const SiteSetting& setting);

/// To three significant digits, as edits write numbers.
double tidied(double value);

}  // namespace shadelab
