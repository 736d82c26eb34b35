#pragma once

#include "language/syntax/code.hpp"
#include "rewrite/stage/graph.hpp"

// How GLSL spells each operation of a graph, in a form that every version has.
namespace shadelab::stage {

std::string typeNameOf(ValueType type, std::size_t components);

/// Of constants.
glsl::Code literalFor(const Graph& graph, const Ids& components);

/// Whether GLSL can do this to several components at once. `other` is an earlier one.
bool worksOnVectors(const Graph& graph, Id id, Id other);

/// Gives the code for some values as one scalar or vector.
using OperandCode = std::function<glsl::Code(const Ids& components)>;

/// The operation for the components of one vector. It is no look-up, and takes none apart.
glsl::Code spellOperation(const Graph& graph, const Ids& components, const OperandCode& codeOf);

/// The functions and keywords that no variable may hide.
const glsl::Names& reservedWords();

}  // namespace shadelab::stage
