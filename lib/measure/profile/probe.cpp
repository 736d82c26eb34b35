// A hook after the line counts its runs, and records the expression in the run that a uniform asks for. Each
// value at a pixel then takes one draw of that pixel's quad.
#include "measure/profile/probe.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <utility>

#include "core/color.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/ranges.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "language/analysis/loops.hpp"

namespace shadelab {
namespace {

// What a hook can be asked for, besides one of the groups of four channels.
constexpr int kAskRuns = -1;
constexpr int kAskColor = -2;
constexpr std::size_t kMostProbedScalars = 256;

bool isJump(const glsl::Node& node) {
    return node.kind >= glsl::Node::Kind::Return && node.kind <= glsl::Node::Kind::Discard;
}

/// A statement or a function on the line that is probed.
struct Hook {
    const glsl::Node* node = nullptr;
    bool isHeader = false;  ///< The line only opens it.

    void place(const glsl::Program& program, glsl::Emitter& edits, const std::string& code) const {
        if (isHeader) {
            edits.runFirst(node->kind == glsl::Node::Kind::If ? *node : *node->children.back(), code);
            return;
        }
        for (const glsl::Node* inner : program.subtree(*node)) {
            const glsl::Node* loop = glsl::enclosing(*inner, glsl::Node::Kind::Loop);
            const bool staysInside =
                inner->kind != glsl::Node::Kind::Return && loop != nullptr && node->holds(*loop);
            if (isJump(*inner) && !staysInside) {
                edits.runFirst(*inner, code);
            }
        }
        if (!isJump(*node)) {
            edits.runLast(*node, code);
        }
    }
};

/// The places that could stand for the line, best first. Those further in see more names.
std::vector<Hook> hooksOn(const CodeUnit& unit, const std::string& file, int number) {
    using Kind = glsl::Node::Kind;
    const auto lineOf = [&](std::size_t token) {
        return unit.lineOf(token).file == file ? unit.lineOf(token).number : -1;
    };
    const glsl::Node* last = nullptr;
    for (const glsl::Node* node : unit.dataflow->nodes()) {
        const bool isSimple =
            node->kind == Kind::Expression || node->kind == Kind::Declaration || isJump(*node);
        const bool opens =
            node->kind == Kind::If || node->kind == Kind::Loop || node->kind == Kind::Definition;
        const bool startsLoop = node->parent != nullptr && node->parent->kind == Kind::Loop &&
                                node->parent->children.back() != node;
        const bool isOnLine = lineOf(node->first) == number ||
                              (isSimple && lineOf(node->first) < number && number <= lineOf(node->last));
        if ((isSimple || opens) && !startsLoop && isOnLine &&
            (last == nullptr || node->first > last->first)) {
            last = node;
        }
    }
    if (last == nullptr) {
        return {};
    }
    std::vector<Hook> hooks = {
        {last, last->kind == Kind::If || last->kind == Kind::Loop || last->kind == Kind::Definition}};
    for (const glsl::Node* outer = last->parent;
         outer != nullptr && (outer->kind == Kind::If || outer->kind == Kind::Block) &&
         lineOf(outer->first) == number && lineOf(outer->last) == number;
         outer = outer->parent) {
        if (outer->kind == Kind::If) {
            hooks.insert(hooks.begin(), {outer});
        }
    }
    return hooks;
}

std::string defaultExpression(const CodeUnit& unit, const glsl::Node& hooked) {
    const glsl::Node* value =
        hooked.children.empty()
            ? nullptr
            : &hooked[hooked.kind == glsl::Node::Kind::Loop ? std::size_t{glsl::kLoopCondition} : 0];
    if (hooked.kind == glsl::Node::Kind::Declaration && value != nullptr) {
        return std::string(hooked.children.back()->text);
    }
    if (const auto loop = hooked.kind == glsl::Node::Kind::Loop ? glsl::countedLoop(*unit.dataflow, hooked)
                                                                : std::nullopt) {
        return std::string(loop->counter->name);
    }
    if (value == nullptr || value->isStatement()) {
        throw InputError("this line has no value of its own; give an expression");
    }
    const std::vector<const glsl::Node*> targets = glsl::targetsOf(*value);
    return glsl::spellingOf(*unit.program, targets.empty() ? *value : *targets.front());
}

/// The program with the expression at the hook, and the expression's node in it.
std::pair<std::shared_ptr<const glsl::Program>, const glsl::Node*> parsedAt(const CodeUnit& unit,
                                                                            const Hook& hook,
                                                                            const std::string& expression) {
    glsl::Emitter edits(*unit.program);
    hook.place(*unit.program, edits, "{ int shadelab_probed; (" + expression + "); }");
    const auto program = glsl::parseProgram(edits.result(), unit.program->prelude);
    for (const glsl::Node* node : program->nodes) {
        if (node->text == "shadelab_probed" && !program->fault &&
            node->parent->parent->children.size() == 2) {
            return {program, &(*node->parent->parent)[1][0]};
        }
    }
    return {program, nullptr};
}

/// An integer takes two channels, since a float holds only 24 bits of it.
std::string hookCode(const std::string& expression, const glsl::Type& type) {
    std::vector<std::string> channels;
    std::vector<std::string> color;
    for (const auto& [scalar, base] : glsl::scalarsOf("shadelab_value", type, kMostProbedScalars)) {
        color.push_back("float(" + scalar + ")");
        if (base == glsl::Type::Base::Float) {
            channels.push_back(scalar);
        } else {
            channels.insert(channels.end(), {fmt::format("float(uint({}) >> 16)", scalar),
                                             fmt::format("float(uint({}) & 65535u)", scalar)});
        }
    }
    color.resize(3, color.size() == 1 ? color.front() : "0.0");
    channels.resize((channels.size() + 3) / 4 * 4, "0.0");
    std::string chosen = fmt::format("vec4({}, 1.0)", join(color, ", "));
    for (std::size_t first = 0; first < channels.size(); first += 4) {
        chosen = fmt::format("shadelab_ask.y == {} ? vec4({}, {}, {}, {}) : {}", first / 4, channels[first],
                             channels[first + 1], channels[first + 2], channels[first + 3], chosen);
    }
    return fmt::format(
        "if (!shadelab_gone) {{ {} shadelab_value = ({}); if (shadelab_ask.x < 0 || shadelab_ask.x == "
        "shadelab_runs) "
        "shadelab_record = shadelab_ask.y == {} ? vec4(shadelab_runs + 1) : {}; ++shadelab_runs; }}",
        glsl::typeName(type), expression, kAskRuns, chosen);
}

std::string fileMeantBy(const UserCode& code, const std::string& wanted) {
    std::vector<std::string> names;
    for (const CodeUnit& unit : code.units) {
        for (const SourceLine& line : unit.source().lines) {
            if (std::find(names.begin(), names.end(), line.file) == names.end()) {
                names.push_back(line.file);
            }
        }
    }
    const auto found = std::ranges::find_if(
        names, [&](const std::string& name) { return lowerAscii(name).ends_with(lowerAscii(wanted)); });
    if (found == names.end()) {
        throw InputError(fmt::format("the code has no file or tab \"{}\"{}", wanted, suggest(wanted, names)));
    }
    return wanted.empty() ? code.texts.back().name : *found;
}

[[noreturn]] void refuseLine(const UserCode& code, const std::string& file, int number) {
    int nearest = 0;
    for (const CodeUnit& unit : code.units) {
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            const SourceLine& line = unit.lineOf(node->first);
            const bool isNearer = nearest == 0 || std::abs(line.number - number) < std::abs(nearest - number);
            nearest = !node->isStatement() && line.file == file && line.number != number && isNearer
                          ? line.number
                          : nearest;
        }
    }
    throw InputError(fmt::format("{}:{}: no statement that is ever called starts on this line{}", file,
                                 number,
                                 nearest > 0 ? fmt::format("; the nearest is on line {}", nearest) : ""));
}

}  // namespace

std::string keepDiscardedRecords(const CodeUnit& unit, glsl::Emitter& edits) {
    for (const glsl::Node* node : unit.dataflow->nodes()) {
        const glsl::Type& result = node->owner->result;
        const bool canReturn = result.isNumeric() || result.base == glsl::Type::Base::Void;
        if (node->kind == glsl::Node::Kind::Discard && canReturn && !unit.carriesState) {
            edits.replaceToken(node->first, "{ shadelab_gone = true; return " +
                                                (result.isNumeric() ? glsl::literalOf(result, {0}) : ""));
            edits.replaceToken(node->last, "; }");
        }
    }
    return "bool shadelab_gone = false; ";
}

Probe::Probe(Renderer& renderer, const UserCode& code, Frame frame, const RenderSettings& settings,
             const ProbePoint& point)
    : frame_(std::move(frame)) {
    const std::string file = fileMeantBy(code, point.file);
    std::vector<Hook> hooks;
    for (unit_ = code.units.size(); hooks.empty() && unit_ > 0;) {
        hooks = hooksOn(code.units[--unit_], file, point.line);
    }
    if (hooks.empty()) {
        refuseLine(code, file, point.line);
    }
    const CodeUnit& unit = code.units[unit_];
    line = unit.lineOf(hooks.front().node->first);
    expression = point.expression.empty() ? defaultExpression(unit, *hooks.front().node) : point.expression;
    const std::string expanded =
        point.expression.empty() ? expression : unit.preprocessor->expanded(expression);
    const auto refuse = [&](const std::string& cause) {
        return InputError(faultAt(line, fmt::format("cannot probe \"{}\": {}", expression, cause)));
    };

    auto hook = hooks.begin();
    auto [program, node] = parsedAt(unit, *hook, expanded);
    while (node == nullptr && ++hook != hooks.end()) {
        std::tie(program, node) = parsedAt(unit, *hook, expanded);
    }
    if (node == nullptr) {
        throw refuse(program->fault ? program->fault->cause : "it is not one expression");
    }
    if (!glsl::Dataflow(*program, *node->owner).effectsOf(*node).isPure()) {
        throw refuse("it changes a variable");
    }
    for (const auto& scalar : glsl::scalarsOf("", node->type, kMostProbedScalars)) {
        scalars_.push_back(scalar.second);
    }
    type = glsl::typeName(node->type);
    if (scalars_.empty()) {
        throw refuse("a " + type + " holds no numbers");
    }

    glsl::Emitter edits(*unit.program);
    const std::string flag = keepDiscardedRecords(unit, edits);
    hook->place(*unit.program, edits, hookCode(expanded, node->type));
    std::vector<std::string> texts =
        mapped(code.units, [](const CodeUnit& other) { return other.program->text; });
    texts[unit_] = flag + "uniform ivec2 shadelab_ask = ivec2(-1); int shadelab_runs = 0; " + edits.result();
    technique_ = code.recording(std::move(texts));
    pipeline_ = renderer.createPipeline(technique_, settings);
}

void Probe::ask(int run, int part) {
    setUniform(technique_, "shadelab_ask", {static_cast<float>(run), static_cast<float>(part)});
    pipeline_->retune(technique_);
}

PixelValues Probe::valuesAt(glm::ivec2 pixel) {
    const Size size = pipeline_->settings().size;
    if (pixel.x < 0 || pixel.y < 0 || pixel.x >= size.width || pixel.y >= size.height) {
        throw InputError(
            fmt::format("the pixel {},{} is outside a picture of {}", pixel.x, pixel.y, toString(size)));
    }
    if (!std::exchange(hasDrawn_, true)) {
        pipeline_->draw(frame_);
    }
    glm::vec4 recorded(0);
    const auto read = [&](int run, int index) {
        if (index % 4 == 0 || run < 0) {
            ask(run, run < 0 ? kAskRuns : index / 4);
            recorded = pipeline_->recordAgain(frame_, unit_, pixel);
        }
        return double{recorded[index % 4]};
    };
    PixelValues result{.runs = static_cast<int>(read(-1, 0))};
    for (int run = 0; run < std::min(result.runs, limits::kProbedRuns); ++run) {
        std::vector<double>& values = result.values.emplace_back();
        int index = 0;
        for (const glsl::Type::Base base : scalars_) {
            double value = read(run, index++);
            if (base != glsl::Type::Base::Float) {
                value = 65536 * value + read(run, index++);
                value -= base == glsl::Type::Base::Int && value >= 0x1p31 ? 0x1p32 : 0;
            }
            values.push_back(value);
        }
    }
    return result;
}

ValuePicture Probe::picture(float low, float high) {
    ask(-1, kAskColor);
    const std::vector<glm::vec4> records = pipeline_->record(frame_).records[unit_];
    hasDrawn_ = true;
    ValuePicture result{Image(pipeline_->settings().size), std::numeric_limits<float>::max(),
                        std::numeric_limits<float>::lowest()};
    const int width = result.image.size.width;
    for (int index = 0; index < std::ssize(records); ++index) {
        const glm::vec3 value(records[index]);
        Rgba8& color = result.image.pixels[index];
        result.pixels += records[index].w != 0 ? 1 : 0;
        if (records[index].w == 0) {
            const std::uint8_t level = (index % width / 8 + index / width / 8) % 2 == 0 ? 0 : 24;
            color = {0, 0, level};
        } else if (glm::any(glm::isnan(value) || glm::isinf(value))) {
            color = kNotFiniteColor;
        } else {
            const glm::vec3 unit = (value - low) / (high - low);
            color = {toByte(unit.r), toByte(unit.g), scalars_.size() == 2 ? std::uint8_t{0} : toByte(unit.b)};
            for (int component = 0; component < std::min<int>(static_cast<int>(scalars_.size()), 3);
                 ++component) {
                result.least = std::min(result.least, value[component]);
                result.most = std::max(result.most, value[component]);
            }
        }
    }
    return result;
}

}  // namespace shadelab
