// Taking code away would also take away what feeds it, and change the paths that the rest takes. So each
// piece is timed by running it twice, in paired frames against the plain code, and the pieces that counters
// predict to be the largest go first. A short piece overlaps its neighbours in a processor's pipeline, and
// doubling it costs more than its share. The measurements are therefore used as proportions: from the entry
// point down, each function, loop and branch divides its share among its parts.
#include "measure/profile/profile.hpp"

#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/warning.hpp"
#include "measure/profile/doubling.hpp"
#include "measure/profile/workload.hpp"
#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {
namespace {

constexpr double kSampleMs = 20;
/// About as much as a processor has in flight.
constexpr double kShortPieceOperations = 250;
constexpr int kShortPieceRuns = 4;
constexpr double kLeastMeasuredShare = 0.005;

struct Piece {
    std::size_t unit = 0;
    const glsl::Node* node = nullptr;
    double predicted = 0;  ///< Its share, by counted operations.
};

/// A SIMD lane or a warp goes through a branch if any of its pixels does, and some drivers always do.
void allowForDivergence(const UserCode& code, NodeTable& runs) {
    constexpr double kLeastBranchShare = 0.2;
    for (std::size_t unit = 0; unit < code.units.size(); ++unit) {
        const std::vector<const glsl::Node*>& nodes = code.units[unit].dataflow->nodes();
        // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile std::views::reverse.
        for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
            const glsl::Node* branching = regionOf(**node).parent;
            if (branching != nullptr && branching->kind == glsl::Node::Kind::If) {
                double& count = runs[unit][(*node)->index];
                count = std::max(count, kLeastBranchShare * runs[unit][branching->index]);
            }
        }
    }
}

class Profiler {
public:
    Profiler(Renderer& renderer, const UserCode& code, const ProfileOptions& options, const Stopwatch& spent)
        : renderer_(renderer), code_(code), options_(options), spent_(spent) {}

    void run(std::span<const Frame> frames, Profile& profile) {
        // The share of a model depends on the number of pixels to a triangle.
        sample_ = frames.front().draws.empty()
                      ? sampleTaking(renderer_, code_, frames, options_.settings, kSampleMs)
                      : FrameSample{options_.settings, {frames.begin(), frames.end()}};
        plain_ = readyPipeline(renderer_, code_.technique(), sample_);
        const WarningCapture givenForThePlainCode;
        count(frames, profile);

        std::vector<std::string> empty = mapped(code_.units, withEmptyEntry);
        const PairedRun run = timeAgainstPlain(std::move(empty), options_.budgetSeconds / 20);
        const Estimate rest = run.timings.back().speedup.inverse();
        profile.codeShare = {std::max(1 - rest.value, 0.0), std::max(1 - rest.high, 0.0),
                             std::max(1 - rest.low, 0.0)};
        profile.frameMs = run.timings.front().medianMs.value / sample_.share;
        profile.sampledShare = sample_.share;
        profile.conditions =
            conditionsOf(options_.sceneName, renderer_, *plain_, frames.front(), options_.startSeconds, run);
        profile.conditions.settings.size = options_.settings.size;
        if (run.timings.front().cpuBound) {
            throw InputError(
                "this frame is CPU-bound, so its time says nothing of the shader; use a larger --size");
        }
        measurePieces(profile);
        listShares(profile);
    }

private:
    using PieceKey = std::pair<std::size_t, const glsl::Node*>;

    void count(std::span<const Frame> frames, Profile& profile) {
        reportProgress(options_.progress, 0, "counting");
        RunCounter counter(renderer_, code_);
        std::vector<Frame> ends = {frames.front(), frames.back()};
        ends.resize(std::min(ends.size(), frames.size()));
        runs_ = counter.runs(ends, options_.settings, std::min(sample_.share / 4, 0.05));
        profile.untakenBranches = findUntakenBranches(renderer_, code_, runs_, {options_.settings, ends});
        allowForDivergence(code_, runs_);
        predicted_ = attribute(code_, runs_);

        addIterations(counter, frames.front(), options_.settings, profile);
    }

    PairedRun timeAgainstPlain(std::vector<std::string> texts, double seconds) {
        const std::unique_ptr<Pipeline> changed =
            readyPipeline(renderer_, code_.withUnits(std::move(texts)), sample_);
        const std::vector<Contender> contenders = {drawing(*plain_, sample_.frames),
                                                   drawing(*changed, sample_.frames)};
        return timePaired(contenders, {.budgetSeconds = seconds, .precision = 0.01});
    }

    void measurePieces(Profile& profile) {
        std::vector<Doubler> doublers(code_.units.begin(), code_.units.end());
        std::vector<Piece> pieces;
        std::vector<std::string> plainTexts;
        for (std::size_t unit = 0; unit < code_.units.size(); ++unit) {
            plainTexts.push_back(code_.units[unit].program->text);
            for (const glsl::Node* node : code_.units[unit].dataflow->nodes()) {
                const double share = predicted_.inclusive[unit][node->index];
                if (share > kLeastMeasuredShare && doublers[unit].canDouble(*node)) {
                    pieces.push_back({unit, node, share});
                }
            }
        }
        std::ranges::stable_sort(pieces, std::greater(), &Piece::predicted);

        // Fewer than about eight rounds would tell little, so a slow frame measures fewer pieces.
        const double leastSeconds = 0.02 * profile.frameMs * sample_.share;
        double lastSeconds = 0;
        profile.piecesLeft = static_cast<int>(pieces.size());
        for (const Piece& piece : pieces) {
            const double left = options_.budgetSeconds - spent_.seconds();
            if (left < lastSeconds && profile.piecesMeasured > 1) {
                break;
            }
            const SourceLine& line = code_.units[piece.unit].lineOf(piece.node->first);
            reportProgress(options_.progress, spent_.seconds() / options_.budgetSeconds,
                           "timing line " + std::to_string(line.number));
            const Stopwatch measuring;
            std::vector<std::string> texts = plainTexts;
            const double operations =
                piece.predicted * predicted_.total / runs_[piece.unit][piece.node->index];
            const int extraRuns = operations < kShortPieceOperations ? kShortPieceRuns : 1;
            texts[piece.unit] = doublers[piece.unit].repeated(*piece.node, extraRuns);
            try {
                const double seconds = std::max(0.7 * left / profile.piecesLeft--, leastSeconds);
                const Estimate time =
                    timeAgainstPlain(std::move(texts), seconds).timings.back().speedup.inverse();
                extras_[{piece.unit, piece.node}] = {(time.value - 1) / extraRuns, (time.low - 1) / extraRuns,
                                                     (time.high - 1) / extraRuns};
                ++profile.piecesMeasured;
            } catch (const InputError&) {
                continue;  // A local name may hide a global that the piece changes. It keeps its prediction.
            }
            lastSeconds = measuring.seconds();
        }
    }

    /// What one counted operation adds to the frame's time, by the pieces that were measured.
    [[nodiscard]] double timePerOperation(double codeShare) const {
        double measured = 0.05 * codeShare;
        double predicted = 0.05;
        for (const auto& [piece, extra] : extras_) {
            measured += std::max(extra.value, 0.0);
            predicted += predicted_.inclusive[piece.first][piece.second->index];
        }
        return std::max(measured, 1e-6) / (predicted * std::max(predicted_.total, 1e-9));
    }

    /// With `random`, each measurement is drawn from its interval, and each prediction is off by up to about
    /// a factor of two.
    Attribution attribution(double perOperation, std::mt19937* random) const {
        constexpr double kPredictionError = 0.35;
        std::normal_distribution<double> normal;
        const auto noise = [&] { return random != nullptr ? normal(*random) : 0; };
        NodeTable runs = runs_;
        for (std::size_t unit = 0; random != nullptr && unit < runs.size(); ++unit) {
            const glsl::Node* statement = nullptr;
            double factor = 1;
            for (const glsl::Node* node : code_.units[unit].dataflow->nodes()) {
                factor = std::exchange(statement, &glsl::statementOf(*node)) == &glsl::statementOf(*node)
                             ? factor
                             : std::exp(kPredictionError * noise());
                runs[unit][node->index] *= factor;
            }
        }
        return attribute(code_, runs, [&](std::size_t unit, const glsl::Node& node) -> std::optional<double> {
            const auto found = extras_.find({unit, &node});
            if (found == extras_.end()) {
                return std::nullopt;
            }
            const Estimate& extra = found->second;
            // Noise may hide a small cost, but not make it nothing.
            return std::max((extra.value + noise() * (extra.high - extra.low) / 4) / perOperation,
                            0.05 * predicted_.inclusive[unit][node.index] * predicted_.total);
        });
    }

    /// Of a line's nodes or of a function's definitions, without what their calls of the user's code cost.
    [[nodiscard]] double ownShareOf(std::span<const std::pair<std::size_t, std::size_t>> nodes,
                                    const Attribution& shares) const {
        double sum = 0;
        for (const auto& [unit, index] : nodes) {
            const glsl::Program& program = *code_.units[unit].program;
            const glsl::Node* const& node = program.nodes[index];
            for (const glsl::Node* part :
                 node->kind == glsl::Node::Kind::Definition ? program.subtree(*node) : std::span(&node, 1)) {
                sum += glsl::callsUsersFunction(*part) ? 0 : shares.own[unit][part->index];
            }
        }
        return sum;
    }

    void listShares(Profile& profile) const {
        constexpr int kDraws = 100;
        struct Row {
            CodeShare entry;
            std::vector<std::pair<std::size_t, std::size_t>> nodes;
            std::vector<double> draws;
        };
        // A tab that shares code with another has its own nodes for the same lines.
        std::map<std::tuple<std::string, int, std::string_view>, Row> rows;
        for (std::size_t unit = 0; unit < code_.units.size(); ++unit) {
            for (const glsl::Node* node : code_.units[unit].dataflow->nodes()) {
                const bool isFunction = node->kind == glsl::Node::Kind::Definition;
                const SourceLine& line = code_.units[unit].lineOf(
                    isFunction ? node->function->nameToken : glsl::statementOf(*node).first);
                const std::string_view name = isFunction ? node->function->name : "";
                Row& row = rows[{line.file, line.number, name}];
                row.entry = {
                    std::string(name), line, {}, row.entry.isMeasured || extras_.contains({unit, node})};
                row.nodes.emplace_back(unit, node->index);
            }
        }
        const double perOperation = timePerOperation(profile.codeShare.value);
        std::mt19937 random(1);
        for (int draw = 0; draw <= kDraws; ++draw) {
            const Attribution shares = attribution(perOperation, draw == 0 ? nullptr : &random);
            for (auto& [key, row] : rows) {
                double sum = 0;
                for (const auto& [unit, index] : row.nodes) {
                    sum += (row.entry.name.empty() ? shares.own : shares.inclusive)[unit][index];
                }
                row.draws.push_back(std::min(sum, 1.0));
                if (draw == 0) {
                    row.entry.ownShare =
                        std::min(ownShareOf(row.nodes, shares), row.draws.front()) * profile.codeShare.value;
                }
            }
        }
        for (auto& [key, row] : rows) {
            const double share = row.draws.front();
            row.entry.share = {share * profile.codeShare.value,
                               std::min(quantile(row.draws, 0.025), share) * profile.codeShare.low,
                               std::max(quantile(row.draws, 0.975), share) * profile.codeShare.high};
            if (!row.entry.name.empty() || row.entry.share.value > kLeastListedShare) {
                (row.entry.name.empty() ? profile.lines : profile.functions).push_back(row.entry);
            }
        }
        sortShares(profile);
    }

    Renderer& renderer_;
    const UserCode& code_;
    const ProfileOptions& options_;
    const Stopwatch& spent_;
    FrameSample sample_;
    std::unique_ptr<Pipeline> plain_;
    NodeTable runs_;
    Attribution predicted_;
    std::map<PieceKey, Estimate> extras_;  ///< The time that doubling added, as a share of the frame's.
};

std::vector<PassShare> profilePasses(Renderer& renderer, const Technique& technique,
                                     std::span<const Frame> frames, const ProfileOptions& options,
                                     Profile& profile) {
    const std::unique_ptr<Pipeline> pipeline = renderer.createPipeline(technique, options.settings);
    pipeline->draw(frames.front());
    if (pipeline->passes().empty()) {
        throw InputError(
            "the CPU renderer has no passes to time, and cannot run code of your own; use --renderer gl");
    }
    PassTimes times =
        timePasses(*pipeline, frames, {.budgetSeconds = options.budgetSeconds, .progress = options.progress});
    profile.frameMs = times.run.timings.front().medianMs.value;
    profile.conditions =
        conditionsOf(options.sceneName, renderer, *pipeline, frames.front(), options.startSeconds, times.run);
    pipeline->draw(frames.front());
    profile.picture = pipeline->read();
    return std::move(times.passes);
}

}  // namespace

void addIterations(RunCounter& counter, const Frame& frame, const RenderSettings& settings,
                   Profile& profile) {
    auto [picture, iterations] = counter.iterations(frame, settings);
    profile.picture = std::move(picture);
    profile.mostIterations = *std::max_element(iterations.begin(), iterations.end());
    profile.meanIterations =
        std::accumulate(iterations.begin(), iterations.end(), 0.0) / static_cast<double>(iterations.size());
    for (float& value : iterations) {
        value /= std::max(static_cast<float>(profile.mostIterations), 1.0F);
    }
    profile.heatMap = flipImage({settings.size, std::move(iterations)});
}

void sortShares(Profile& profile) {
    for (std::vector<CodeShare>* list : {&profile.lines, &profile.functions}) {
        std::ranges::stable_sort(*list, std::greater(),
                                 [](const CodeShare& entry) { return entry.share.value; });
    }
}

Profile runProfile(Renderer& renderer, const Scene& scene, const Technique& technique,
                   const ProfileOptions& options) {
    const Stopwatch spent;
    const std::vector<Frame> frames =
        animationFrames(scene, options.startSeconds, feedsBack(technique, scene));
    Profile profile{.technique = toString(technique)};
    if (!hasUserCode(technique) && !frames.front().shader.effect) {
        profile.passes = profilePasses(renderer, technique, frames, options, profile);
        return profile;
    }
    const UserCode code = checkedUserCode(renderer, technique, frames.front());
    profile.texts = code.listedTexts();
    Profiler(renderer, code, options, spent).run(frames, profile);

    // Timing the passes takes some whole frames for each, which a slow shader cannot afford.
    constexpr double kPassesShare = 0.15;
    constexpr double kLeastFrames = 20;
    ProfileOptions rest = options;
    rest.budgetSeconds *= kPassesShare;
    rest.progress = {};
    if (kLeastFrames * profile.frameMs < 1000 * rest.budgetSeconds) {
        const WarningCapture givenAlready;
        Profile whole;
        profile.passes = profilePasses(renderer, technique, frames, rest, whole);
    }
    return profile;
}

}  // namespace shadelab
