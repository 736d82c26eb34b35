// Writes a graph as GLSL that reads like the author's with its calls inlined. The components of one of their
// operations become a vector again, their variables keep their names, and a value without a name is written
// where it is used, if that is only one place.
#include "rewrite/stage/code_writer.hpp"

#include <fmt/core.h>

#include "core/ranges.hpp"
#include "rewrite/stage/branches.hpp"
#include "rewrite/stage/spelling.hpp"

namespace shadelab::stage {
namespace {

using glsl::Code;

constexpr const char* kUnsetName = "neverSet";

/// A scalar or a vector of the written code.
struct Vector {
    Ids components;
    Code code;
    std::size_t width = 0;  ///< It may have components that no node stands for.
    int uses = 0;
};

class NameTable {
public:
    std::string unique(std::string stem) {
        // GLSL reserves names with two underscores in a row.
        stem.erase(stem.find_last_not_of('_') + 1);
        stem =
            stem.empty() || stem.starts_with("gl_") || stem.find("__") != std::string::npos ? "value" : stem;
        std::string name = stem;
        for (int& count = counts_[stem]; !taken.insert(name).second;) {
            name = fmt::format("{}_{}", stem, 1 + ++count);
        }
        return name;
    }

    glsl::Names taken = reservedWords();

private:
    std::map<std::string, int> counts_;
};

/// A variable that a stage sets, and its value.
using Result = std::pair<std::string, Ids>;

class StageWriter {
public:
    /// `given` has the leaves and the varyings, by node, with each one's place in its vector.
    StageWriter(const Setup& setup, const Graph& graph, const std::vector<Result>& results,
                const std::vector<Vector>& given, NameTable names)
        : setup_(setup),
          graph_(graph),
          results_(results),
          vectors_(given),
          places_(graph.size(), {kNone, 0}),
          names_(std::move(names)) {
        Ids roots;
        for (const Result& result : results) {
            roots.insert(roots.end(), result.second.begin(), result.second.end());
        }
        std::vector<bool> isGiven(graph.size());
        for (std::size_t index = 0; index < given.size(); ++index) {
            for (std::size_t place = 0; place < given[index].components.size(); ++place) {
                if (const Id id = given[index].components[place]; id != kNoId) {
                    isGiven[id] = true;
                    places_[id] = {index, place};
                }
            }
        }
        std::vector<bool> isComputed = reachedFrom(graph, roots, isGiven);
        std::vector<bool> isPinned(graph.size());
        for (Id id = 0; id < graph.size(); ++id) {
            isComputed[id] = isComputed[id] && !isGiven[id] && !graph[id].isLeaf();
            isPinned[id] = isMipmapped(id);
        }
        branches_ = branchesOf(graph, isComputed, roots, isPinned);
        formVectors(isComputed);
    }

    std::string write() && {
        // A first run counts the uses of each vector.
        const NameTable names = names_;
        writeAll();
        isCounting_ = false;
        names_ = names;
        text_.clear();
        function_.clear();
        writeAll();
        const bool readsUnset = glsl::wordsIn(text_).contains(kUnsetName);
        return (readsUnset
                    ? fmt::format("    float {};  // The original reads a variable that it never sets.\n",
                                  kUnsetName)
                    : "") +
               text_;
    }

private:
    static constexpr std::size_t kNone = ~std::size_t{0};

    [[nodiscard]] bool isMipmapped(Id id) const {
        return graph_[id].op == Op::Lookup &&
               setup_.textures[graph_[id].immediate].channel.filter == Channel::Filter::Mipmap;
    }

    void formVectors(const std::vector<bool>& isComputed) {
        const std::size_t firstOwn = vectors_.size();
        vectorsIn_.resize(branches_.blocks.size());
        std::vector<Id> branchOf(graph_.size(), kNoId);
        for (const auto& [first, branch] : branches_.byFirstMerge) {
            for (const Id merge : branch.merges) {
                branchOf[merge] = first;
            }
        }
        for (Id id = 0; id < graph_.size(); ++id) {
            if (!isComputed[id]) {
                continue;
            }
            const Node& node = graph_[id];
            const auto fits = [&](Id other) {
                const Node& earlier = graph_[other];
                return earlier.expression == node.expression && earlier.op == node.op &&
                       earlier.type == node.type && earlier.isHalf == node.isHalf &&
                       branches_.blockOf[other] == branches_.blockOf[id] && branchOf[other] == branchOf[id] &&
                       std::ranges::count(node.operands, other) == 0 && worksOnVectors(graph_, id, other);
            };
            if (vectors_.size() == firstOwn || vectors_.back().width == 4 ||
                !std::ranges::all_of(vectors_.back().components, fits)) {
                vectorsIn_[branches_.blockOf[id]].push_back(vectors_.size());
                vectors_.emplace_back();
            }
            places_[id] = {vectors_.size() - 1, vectors_.back().width++};
            vectors_.back().components.push_back(id);
        }
    }

    static Code swizzled(const Code& vector, std::size_t width, const std::string& letters) {
        return letters == std::string_view("xyzw").substr(0, width)
                   ? vector
                   : Code{vector.textAt(glsl::Precedence::Postfix) + '.' + letters};
    }

    Code codeOf(const Ids& components) {
        const auto isConstant = [&](Id id) { return graph_[id].op == Op::Constant; };
        if (std::ranges::all_of(components, isConstant)) {
            return literalFor(graph_, components);
        }
        const bool isSplat = std::ranges::count(components, components.front()) == std::ssize(components);
        std::vector<Code> parts;
        for (std::size_t at = 0; at < (isSplat ? 1 : components.size());) {
            if (isConstant(components[at])) {
                parts.push_back(literalFor(graph_, {components[at++]}));
                continue;
            }
            const std::size_t index = places_[components[at]].first;
            Vector& vector = vectors_[index];
            std::string letters;
            do {
                letters += "xyzw"[places_[components[at++]].second];
            } while (!isSplat && vector.width > 1 && at < components.size() &&
                     places_[components[at]].first == index);
            vector.uses += isCounting_ ? 1 : 0;
            parts.push_back(swizzled(vector.code, vector.width, letters));
        }
        return parts.size() == 1 && (!isSplat || components.size() == 1)
                   ? parts.front()
                   : glsl::call(typeNameOf(graph_[components.front()].type, components.size()), parts);
    }

    Code valueOf(const Ids& components) {
        const Node& first = graph_[components.front()];
        const auto operands = [&] {
            return mapped(components, [&](Id id) { return graph_[id].operands.front(); });
        };
        if (first.op == Op::Lookup) {
            return glsl::call("texture",
                              {{setup_.textures[first.immediate].names.sampler}, codeOf(first.operands)});
        }
        if (first.op == Op::Texel) {
            const std::string_view channels = "rgba";
            std::string letters;
            std::ranges::transform(components, std::back_inserter(letters),
                                   [&](Id id) { return channels[graph_[id].immediate]; });
            const Code tap = codeOf(first.operands);
            return letters == channels ? tap : Code{tap.text + '.' + letters};
        }
        // The vertex stage has a varying's value itself, and it is a declaration that makes a half float.
        return first.op == Op::Interpolated || first.op == Op::ToHalf
                   ? codeOf(operands())
                   : spellOperation(graph_, components, [&](const Ids& ids) { return codeOf(ids); });
    }

    void writeLine(std::size_t block, const std::string& line) {
        text_.append(4 * static_cast<std::size_t>(branches_.blocks[block].depth + 1), ' ')
            .append(line)
            .push_back('\n');
    }

    /// Returns the start of its declaration.
    std::string declare(Vector& vector, std::size_t block) {
        const Node& first = graph_[vector.components.front()];
        if (block == 0 && !first.function.empty() && first.function != function_) {
            text_ += text_.empty() ? "" : "\n";
            writeLine(block, fmt::format("// From {}()", function_ = first.function));
        }
        const bool isTap = first.op == Op::Lookup || first.op == Op::Texel;
        vector.code = {names_.unique(first.name.text == kColorName   ? "color"
                                     : !first.name.text.empty()      ? first.name.text
                                     : isTap                         ? "texel"
                                     : first.type == ValueType::Bool ? "test"
                                                                     : "value")};
        return fmt::format("{}{} {}", first.isHalf ? kMediumPrecisionName + std::string(" ") : "",
                           typeNameOf(first.type, first.op == Op::Lookup ? 4 : vector.width),
                           vector.code.text);
    }

    void writeBranch(std::size_t block, const Branch& branch, std::span<const std::size_t> results) {
        const Code test = codeOf({graph_[branch.merges.front()].operands.front()});
        for (const std::size_t index : results) {
            writeLine(block, declare(vectors_[index], block) + ';');
        }
        for (std::size_t side = 0; side < 2; ++side) {
            writeLine(block, side == 0 ? fmt::format("if ({}) {{", test.text) : "} else {");
            writeBlock(branch.whenTrue + side);
            for (const std::size_t index : results) {
                const Code value = codeOf(mapped(vectors_[index].components,
                                                 [&](Id merge) { return graph_[merge].operands[1 + side]; }));
                writeLine(branch.whenTrue + side,
                          fmt::format("{} = {};", vectors_[index].code.text, value.text));
            }
        }
        writeLine(block, "}");
    }

    void writeBlock(std::size_t block) {
        constexpr std::size_t kLongestInlined = 72;
        const std::vector<std::size_t>& own = vectorsIn_[block];
        for (std::size_t at = 0; at < own.size();) {
            Vector& vector = vectors_[own[at]];
            const Id first = vector.components.front();
            if (const auto branch = branches_.byFirstMerge.find(first);
                branch != branches_.byFirstMerge.end()) {
                const std::size_t count = places_[branch->second.merges.back()].first + 1 - own[at];
                writeBranch(block, branch->second, std::span(own).subspan(at, count));
                at += count;
                continue;
            }
            const Code value = valueOf(vector.components);
            const Node& node = graph_[first];
            const bool isShort = value.text.size() <= kLongestInlined || node.op == Op::Lookup;
            if (!isCounting_ && vector.uses == 1 && isShort && !node.name.isOfVariable &&
                !isMipmapped(first)) {
                vector.code = value;
            } else {
                const std::string declaration = declare(vector, block);
                writeLine(block, fmt::format("{} = {};", declaration, value.text));
            }
            ++at;
        }
    }

    void writeAll() {
        writeBlock(0);
        for (const auto& [name, components] : results_) {
            writeLine(0, fmt::format("{} = {};", name, codeOf(components).text));
        }
    }

    const Setup& setup_;
    const Graph& graph_;
    const std::vector<Result>& results_;
    std::vector<Vector> vectors_;
    std::vector<std::pair<std::size_t, std::size_t>>
        places_;  ///< Of each node: its vector, and where in that.
    Branches branches_;
    std::vector<std::vector<std::size_t>> vectorsIn_;  ///< By block.
    NameTable names_;
    bool isCounting_ = true;
    std::string text_;
    std::string function_;
};

ShaderVariable variableOf(const Setup& setup, const Uniform& uniform, const std::string& sizeType) {
    const InputNames& names = setup.textures[uniform.texture].names;
    switch (uniform.role) {
        case Uniform::Role::OutputSize:
            return {kOutputSizeName, sizeType};
        case Uniform::Role::PictureSize:
            return {names.pictureSize, sizeType};
        case Uniform::Role::TextureSize:
            return {names.textureSize, sizeType};
        case Uniform::Role::Unset:
            return {kUnsetName, "float"};
        case Uniform::Role::IsGlslEs:
            return {kIsGlslEsName, "bool"};
        default:
            return {uniform.name, uniform.type};
    }
}

/// Declares them too.
std::vector<Vector> leavesOf(const Setup& setup, const Graph& graph, const std::string& sizeType,
                             GeneratedPass& pass) {
    std::vector<Vector> leaves;
    for (Id id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        if (node.op == Op::Lookup &&
            std::ranges::count(pass.samplers, setup.textures[node.immediate].names.sampler) == 0) {
            pass.samplers.push_back(setup.textures[node.immediate].names.sampler);
        }
        if (node.op != Op::Uniform && node.op != Op::Input) {
            continue;
        }
        const Uniform* uniform = node.op == Op::Uniform ? &setup.uniforms[node.immediate] : nullptr;
        const ShaderVariable variable = uniform != nullptr ? variableOf(setup, *uniform, sizeType)
                                        : node.immediate < kFragCoord
                                            ? ShaderVariable{kCornerName, "vec2"}
                                            : ShaderVariable{"gl_FragCoord", "vec4"};
        if (uniform != nullptr && uniform->role != Uniform::Role::IsGlslEs &&
            uniform->role != Uniform::Role::Unset &&
            findBy(pass.uniforms, variable.name, &ShaderVariable::name) == nullptr) {
            pass.uniforms.push_back(variable);
        }
        const auto width =
            static_cast<std::size_t>(glsl::builtInType(variable.type).value_or(glsl::Type()).rows);
        // A graph has only one type of integer.
        const Code code = variable.type.starts_with('u')
                              ? glsl::call(typeNameOf(ValueType::Int, width), {{variable.name}})
                              : Code{variable.name};
        const std::size_t component = uniform != nullptr ? uniform->component : node.immediate % 2;
        auto leaf = std::ranges::find_if(leaves, [&](const Vector& other) {
            return other.code.text == code.text && other.components.at(component) == kNoId;
        });
        leaf = leaf != leaves.end() ? leaf : leaves.insert(leaf, {Ids(4, kNoId), code, width});
        leaf->components[component] = id;
    }
    return leaves;
}

}  // namespace

void writeCode(const Setup& setup, const Graph& graph, const std::string& sizeType, GeneratedPass& pass) {
    std::vector<Vector> given = leavesOf(setup, graph, sizeType, pass);
    NameTable names;
    names.taken.insert(kUnsetName);
    names.taken.insert(pass.samplers.begin(), pass.samplers.end());
    for (const ShaderVariable& uniform : pass.uniforms) {
        names.taken.merge(glsl::wordsIn(uniform.name));
    }
    const std::vector<bool> isOfFragments = fragmentNodesOf(graph);
    std::vector<Vector> varyings;
    for (Id id = 0; id < graph.size(); ++id) {
        if (!isOfFragments[id] || graph[id].op != Op::Interpolated) {
            continue;
        }
        if (varyings.empty() || varyings.back().width == 4 ||
            graph[varyings.back().components.front()].expression != graph[id].expression) {
            varyings.push_back(
                {.code = {names.unique(graph[id].name.text.empty() ? "fromVertex" : graph[id].name.text)}});
        }
        varyings.back().components.push_back(id);
        ++varyings.back().width;
    }
    std::vector<Result> passedOn;
    for (const Vector& varying : varyings) {
        pass.varyings.push_back({varying.code.text, typeNameOf(ValueType::Float, varying.width)});
        passedOn.emplace_back(varying.code.text,
                              mapped(varying.components, [&](Id id) { return graph[id].operands.front(); }));
    }
    pass.vertexBody = StageWriter(setup, graph, passedOn, given, names).write();
    given.insert(given.end(), varyings.begin(), varyings.end());
    pass.fragmentBody = StageWriter(setup, graph, {{kColorName, graph.outputs}}, given, names).write();
}

}  // namespace shadelab::stage
