#pragma once

#include <array>
#include <map>
#include <set>
#include <unordered_map>

#include "language/scalar/scalar_code.hpp"

// Both stages of a pass as one graph of scalar values, with no calls, loops or jumps. A value stands for
// itself at any pixel, so the part that depends only on a texel, say, can be cut out and run elsewhere.
namespace shadelab::stage {

using scalar::Id;
using scalar::Ids;
using scalar::kNoId;
using scalar::Op;

enum class ValueType : std::uint8_t { Float, Int, Bool };

/// The `immediate` of an Op::Input, to which the axis is added.
constexpr std::uint32_t kCorner =
    0;  ///< The place in the picture, from 0 to 1. Only the vertex stage has it.
constexpr std::uint32_t kFragCoord = 2;

/// The `immediate` of an Op::Uniform is among Setup::uniforms. That of an Op::Lookup, whose operands are its
/// two coordinates, is among Setup::textures.
struct Node {
    Op op = Op::Constant;
    Ids operands;
    std::uint32_t immediate = 0;
    ValueType type = ValueType::Float;

    // These only make the written code read like the author's.
    std::uint32_t expression = 0;  ///< The components of one operation on vectors have the same.
    scalar::ValueName name;
    std::string function;  ///< The one that main() called to compute it.
    int line = 0;          ///< In the author's file, or 0.

    bool isHalf = false;  ///< It is mediump, as are all that use it. This is set last of all.

    [[nodiscard]] bool isLeaf() const { return op <= Op::Sampler; }
    [[nodiscard]] float number() const { return std::bit_cast<float>(immediate); }
};

/// Pairs of an old value and the one that takes its place.
using Replacements = std::unordered_map<Id, Id>;

/// Each node comes after its operands, and no two are equal.
class Graph {
public:
    Ids outputs;

    [[nodiscard]] Id size() const { return static_cast<Id>(nodes_.size()); }
    [[nodiscard]] const Node& operator[](Id id) const { return nodes_[id]; }

    Id add(Node node);
    /// The same, with constants folded and simple cases simplified.
    Id addSimplified(Node node);
    Id number(float value) { return add({.immediate = std::bit_cast<std::uint32_t>(value)}); }
    /// `first` is kCorner or kFragCoord.
    Id input(std::uint32_t first, std::size_t axis) {
        return add({Op::Input, {}, static_cast<std::uint32_t>(first + axis)});
    }
    /// A float, simplified.
    Id emit(Op op, Ids operands, std::uint32_t expression, std::uint32_t immediate = 0);
    /// The first of so many new numbers for Node::expression.
    std::uint32_t newExpressions(std::uint32_t count = 1);
    void rename(Id id, scalar::ValueName name);

    /// Only what the outputs need, with the components of each vector side by side. A replacement must not
    /// depend on what it replaces, except as its own operand.
    [[nodiscard]] Graph compacted(const Replacements& replacements = {}) const;

private:
    std::vector<Node> nodes_;
    std::unordered_multimap<std::size_t, Id> byHash_;
    std::uint32_t expressions_ = 1;
};

/// Gives the same Node::expression to operations with the same key, so that they are written as one vector.
template <typename Key>
class ExpressionNumbers {
public:
    /// The first of `count` numbers.
    std::uint32_t of(Graph& graph, const Key& key, std::uint32_t count = 1) {
        const auto [known, isNew] = first_.try_emplace(key);
        return isNew ? known->second = graph.newExpressions(count) : known->second;
    }

private:
    std::map<Key, std::uint32_t> first_;
};

/// How a value changes over the picture.
enum class Variation : std::uint8_t { None, Linear, Any };

std::vector<Variation> variationsOf(const Graph& graph);

/// Marks the roots and all that they depend on. It does not go past a node that `isEnd` marks.
std::vector<bool> reachedFrom(const Graph& graph, const Ids& roots, const std::vector<bool>& isEnd = {});

/// By their places among Setup::textures.
std::set<std::size_t> texturesSampledBy(const Graph& graph);

/// What the fragment stage computes or reads, which ends at the varyings.
std::vector<bool> fragmentNodesOf(const Graph& graph);

}  // namespace shadelab::stage
