#include "rewrite/stage/unset_variables.hpp"

#include "language/syntax/emitter.hpp"

namespace shadelab::stage {
namespace {

bool hasNoInitializerIn(const SourceLine& line, std::string_view name) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(line.text);
    const auto declarator = std::ranges::find(tokens, name, &glsl::Token::text);
    return tokens.end() - declarator > 1 && (declarator[1].text == "," || declarator[1].text == ";");
}

}  // namespace

std::string withUnsetVariablesMarked(const StageSource& stage) {
    const std::shared_ptr<const glsl::Program> program =
        glsl::parseProgram(stage.source->text, stagePrelude(StageKind::Fragment) + "vec4 shadelab_color;");
    std::set<const glsl::Variable*> written;
    for (const glsl::Node* node : program->nodes) {
        for (const glsl::Node* target : glsl::targetsOf(*node)) {
            written.insert(glsl::rootVariable(*target));
        }
    }
    glsl::Emitter edits(*program);
    for (const glsl::Node* node : program->nodes) {
        if (node->kind == glsl::Node::Kind::Declarator &&
            node->variable->storage == glsl::Variable::Storage::Local && node->type.isFloating() &&
            !node->children.empty() && !written.contains(node->variable) && !program->fault &&
            hasNoInitializerIn(stage.source->lineAt(program->offsetOf(node->first)), node->text)) {
            edits.replace((*node)[0], glsl::call(glsl::typeName(node->type), {{kUnsetUniform}}));
        }
    }
    return edits.result();
}

}  // namespace shadelab::stage
