#pragma once

#include "rewrite/amount.hpp"
#include "technique/user_code.hpp"

// One kind of edit of a user's code. Each is a file of edits/, and a row of the table in sites.cpp.
namespace shadelab {

class MoveList;
class Rewrite;

/// Less than these shares of a frame's operations, a loop, a term or a call is not worth editing.
constexpr double kLeastLoopShare = 0.03;
constexpr double kLeastTermShare = 0.01;
constexpr double kLeastCallShare = 0.003;

/// What was counted for each node of one unit, by its index.
struct Counts {
    std::vector<double> runs;    ///< For a pixel.
    std::vector<double> shares;  ///< Of all operations, with what it holds and calls.

    [[nodiscard]] double shareOf(const glsl::Node& node) const { return shares[node.index]; }
    /// With that of the variables which only this node reads.
    [[nodiscard]] double shareWithInputs(const glsl::Dataflow& code, const glsl::Node& node,
                                         int depth = 0) const;
    /// For each time that the loop runs.
    [[nodiscard]] double iterationsOf(const glsl::Node& loop) const {
        return runs[loop[glsl::kLoopBody].index] / runs[loop.index];
    }
    /// The loops that are worth editing.
    [[nodiscard]] std::vector<const glsl::Node*> costlyLoops(const glsl::Dataflow& code) const;
};

/// A node that an edit applies to.
struct Occurrence {
    const CodeUnit* unit = nullptr;
    const glsl::Node* node = nullptr;
    const glsl::Variable* variable = nullptr;  ///< One that the edit concerns, if any.

    [[nodiscard]] const glsl::Dataflow& code() const { return *unit->dataflow; }
};

struct Finding {
    const glsl::Node* node = nullptr;
    double share = 0;  ///< Of all operations, the part that an edit here could reach.
    const glsl::Variable* variable = nullptr;
    double neutral = 0;  ///< The amount that changes nothing.
    double extent = 0;   ///< How much there is to take away, such as a loop's iterations.
};

/// A piece of the user's text that one kind of edit applies to. One number, its amount, says how.
struct Site {
    const Rewrite* rewrite = nullptr;
    TextRange range;
    /// A macro, or a tab that others share, makes several nodes of one piece of text.
    std::vector<Occurrence> occurrences;
    double share = 0;
    double neutral = 0;
    double extent = 0;
    bool isInOneFunction = false;  ///< So a clone of that may have another amount.
    bool needsCompiling = false;   ///< A number that an #if tests, which no uniform can stand for.

    [[nodiscard]] const Occurrence& first() const { return occurrences.front(); }
    [[nodiscard]] const glsl::Node& node() const { return *first().node; }
};

/// The mean of what a site watches, before or after a move. Nothing if it never runs, or is not finite.
using WatchedMean = std::function<std::optional<glm::dvec3>(bool isAfter)>;

class Rewrite {
public:
    /// What becomes of the code at the site.
    enum class Original { Stays, RunsOnce, Goes };

    struct Traits {
        std::string_view name;
        Original original = Original::Stays;
        bool isExact = false;       ///< It changes no value, so only timing judges it. Its amount is 0 or 1.
        bool editsToken = false;    ///< Only the node's first, wherever that is written.
        bool hasValue = false;      ///< It calls Amount::value().
        bool freezesValue = false;  ///< It puts what was seen in the test in the place of an expression.
        bool isOftenMiscounted = false;  ///< A device may be slower with it, whatever the count says.
        std::string_view clause;         ///< Describes it as a part of another edit.
    };

    explicit Rewrite(const Traits& given) : traits(given) {}
    virtual ~Rewrite() = default;

    [[nodiscard]] virtual std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const = 0;
    /// Whether the edit holds at a node. It is asked of every node that the same text stands for.
    [[nodiscard]] virtual bool holdsAt(const Occurrence& /*at*/) const { return true; }
    /// Offers the amounts to try next. An exact edit has only one.
    virtual void listMoves(MoveList& moves) const;
    virtual void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const = 0;
    [[nodiscard]] virtual std::string describe(const Site& site, double amount) const = 0;

    /// The value to go with a new amount. `applied` is the amount and value that the site has so far.
    [[nodiscard]] virtual std::optional<glm::dvec3> fitValue(double /*amount*/,
                                                             const std::pair<double, glm::dvec3>& /*applied*/,
                                                             const WatchedMean& /*mean*/) const {
        return std::nullopt;
    }
    /// An amount that changes the picture wherever the site's code is at work. A mild edit of a loop may
    /// change nothing even there.
    [[nodiscard]] virtual double revealingAmount(const Site& /*site*/, double amount) const { return amount; }
    /// Scales the constants that the edit has brought in, so that they can be refitted.
    virtual void scaleConstants(std::span<double> amounts, glm::dvec3& value, double factor) const;
    /// What the node itself costs once it is edited, in multiplications.
    [[nodiscard]] virtual double countOperations(const Site& /*site*/, double /*amount*/,
                                                 double unedited) const {
        return unedited;
    }

    /// Whether it saves what only a software renderer spends, so that most GPUs lose by it.
    [[nodiscard]] virtual bool suitsOnlySoftware(const Site& /*site*/) const { return false; }

    const Traits traits;
};

/// The node's code for a description, shortened if it is long.
std::string excerptOf(const Site& site);

/// As edits write numbers.
double roundToThreeDigits(double value);
glm::dvec3 roundToThreeDigits(const glm::dvec3& value);

}  // namespace shadelab
