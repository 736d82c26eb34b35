#include "language/es/stage_edits.hpp"

#include "core/text.hpp"

namespace shadelab::glsl {

std::string editedStage(std::string_view stage, const std::function<void(const Program&, Emitter&)>& edit) {
    std::string directives;
    std::string code;
    for (const std::string_view line : split(stage.substr(0, stage.find_last_not_of('\n') + 1), '\n')) {
        (line.starts_with('#') ? directives : code).append(line).push_back('\n');
    }
    const std::shared_ptr<const Program> program = parseProgram(std::move(code));
    Emitter edits(*program);
    edit(*program, edits);
    return directives + edits.result();
}

std::vector<std::size_t> prototypeNames(const Program& program) {
    std::vector<std::size_t> names;
    for (const Node* declaration : program.declarations) {
        for (std::size_t token = declaration->first;
             declaration->kind == Node::Kind::Empty && token < declaration->last; ++token) {
            if (program.tokens[token + 1].text == "(") {
                names.push_back(token);
                break;
            }
        }
    }
    return names;
}

}  // namespace shadelab::glsl
