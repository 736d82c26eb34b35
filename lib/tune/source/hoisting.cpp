#include "tune/source/hoisting.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "language/syntax/tree_edits.hpp"
#include "language/text_edits.hpp"

namespace shadelab {
namespace {

class Hoister {
public:
    Hoister(const UserCode& code, const EditSite& site, glsl::Names& words)
        : code_(code), unit_(code.units[site.unit()]), site_(site), words_(words) {}

    HoistedCode write() && {
        const glsl::Node& node = site_.node();
        if (site_.kind == EditSite::Kind::Hoist) {
            result_.name = nameFor(node);
            declareGlobal(result_.name, node.type, std::string(textOf(code_, site_.range)), {&node});
        } else {
            specialize(node);
        }
        return std::move(result_);
    }

private:
    std::string freshName(std::string_view stem) {
        std::string name(stem);
        for (int number = 2; !words_.insert(name).second; ++number) {
            name = fmt::format("{}{}", stem, number);
        }
        return name;
    }

    std::string nameFor(const glsl::Node& value) {
        return freshName(fmt::format(
            "{}Once", value.parent->kind == glsl::Node::Kind::Declarator ? value.parent->text : "value"));
    }

    [[nodiscard]] std::string sourceOf(const glsl::Node& node) const {
        const std::optional<TextRange> range = unit_.rangeOf(node);
        return range ? std::string(textOf(code_, *range)) : glsl::spellingOf(*unit_.program, node);
    }

    void gatherLocals(const glsl::Node& expression, glsl::Variables& locals) const {
        for (const glsl::Node* node : unit_.program->subtree(expression)) {
            if (node->variable != nullptr && node->variable->storage == glsl::Variable::Storage::Local &&
                locals.insert(node->variable).second) {
                gatherLocals((*node->variable->declarator)[0], locals);
            }
        }
    }

    /// Of the local variables that the expressions are made from, in their order.
    [[nodiscard]] std::string declarationsFor(const std::vector<const glsl::Node*>& expressions) const {
        glsl::Variables locals;
        for (const glsl::Node* expression : expressions) {
            gatherLocals(*expression, locals);
        }
        std::string text;
        for (const glsl::Variable* local : locals) {
            text += fmt::format("    {} {} = {};\n", glsl::typeName(local->type), local->name,
                                sourceOf((*local->declarator)[0]));
        }
        return text;
    }

    /// `value` is written with the expressions of `inputs`.
    void declareGlobal(const std::string& name, const glsl::Type& valueType, std::string value,
                       const std::vector<const glsl::Node*>& inputs) {
        const std::string type = glsl::typeName(valueType);
        if (const std::string locals = declarationsFor(inputs); !locals.empty()) {
            const std::string function = freshName(name + "Value");
            result_.declarations +=
                fmt::format("{} {}() {{\n{}    return {};\n}}\n", type, function, locals, value);
            value = function + "()";
        }
        const bool isModel = code_.shader() == nullptr;
        result_.declarations += fmt::format("{} {}{};\n\n", type, name, isModel ? " = " + value : "");
        result_.assignments += isModel ? "" : fmt::format("\n    {} = {};", name, value);
    }

    void specialize(const glsl::Node& call) {
        const glsl::Function& function = *call.function;
        std::vector<const glsl::Node*> inputs;
        std::vector<std::string> arguments;
        std::vector<std::string> parameters;
        for (const std::size_t index : site_.fixedArguments) {
            inputs.push_back(&call[index]);
            arguments.push_back(sourceOf(call[index]));
            parameters.push_back(fmt::format("{} {}", glsl::typeName(function.parameters[index]->type),
                                             function.parameters[index]->name));
        }
        glsl::TextEdits copy(textOf(code_, *unit_.rangeOf(*function.definition)));
        for (const glsl::Node* node : site_.decided) {
            const std::string name = nameFor(*node);
            const std::string formula = freshName(name + "For");
            result_.declarations +=
                fmt::format("{} {}({}) {{\n{}    return {};\n}}\n", glsl::typeName(node->type), formula,
                            join(parameters, ", "), declarationsFor({node}), sourceOf(*node));
            declareGlobal(name, node->type, fmt::format("{}({})", formula, join(arguments, ", ")), inputs);
            copy.replace(textOf(code_, *unit_.rangeOf(*node)), name);
        }
        result_.name = freshName(fmt::format("{}Fixed", function.name));
        copy.replace(textOf(code_, unit_.originOf(function.nameToken).spelling), result_.name);
        result_.declarations += fmt::format("// {}(), for one call in {}().\n{}\n\n", function.name,
                                            call.owner->name, copy.result());
    }

    const UserCode& code_;
    const CodeUnit& unit_;
    const EditSite& site_;
    glsl::Names& words_;
    HoistedCode result_;
};

}  // namespace

HoistedCode hoistedCode(const UserCode& code, const EditSite& site, glsl::Names& words) {
    return Hoister(code, site, words).write();
}

}  // namespace shadelab
