#include "rewrite/amount.hpp"

#include <fmt/core.h>

namespace shadelab {

glsl::Code Amount::equals(int choice) const {
    return glsl::binary({uniforms_->amount}, "==", {fmt::format("{}.0", choice)});
}

glsl::Code Amount::number(const glsl::Type& type, double factor) const {
    return uniforms_ ? glsl::call(glsl::typeName(type),
                                  {glsl::binary({uniforms_->amount}, "*",
                                                glsl::literal({glsl::Type::Base::Float}, {factor}))})
                     : glsl::literal(type, {amount_ * factor});
}

glsl::Code Amount::value(const glsl::Type& type) const {
    const std::array components = {value_.x, value_.y, value_.z};
    return uniforms_ ? glsl::call(glsl::typeName(type), {{uniforms_->value}})
                     : glsl::literal(type, {components.begin(), components.begin() + type.rows});
}

glsl::Code Amount::watch(const glsl::Code& expression) const {
    return uniforms_ ? glsl::call("shadelab_watch", {expression, {std::to_string(uniforms_->site)}})
                     : expression;
}

std::string Amount::watchStatement(const glsl::Code& expression) const {
    return uniforms_ ? watch(expression).text + "; " : "";
}

glsl::Code Amount::select(const glsl::Code& edited, const glsl::Code& original) const {
    return uniforms_ ? glsl::conditional(equals(0), original, edited) : amount_ == 0 ? original : edited;
}

std::string Amount::when(int choice, const std::string& statements, const std::string& otherwise) const {
    if (!uniforms_) {
        return amount_ == choice ? statements : otherwise;
    }
    return fmt::format("{{ if ({}) {{ {} }} else {{ {} }} }}", equals(choice).text, statements, otherwise);
}

std::string Amount::selectFunction(const glsl::Node& call, const std::vector<std::string>& functions,
                                   glsl::Emitter& out) const {
    if (!uniforms_) {
        return amount_ == 0 ? std::string(call.text) : functions.at(static_cast<std::size_t>(amount_) - 1);
    }
    // A function of its own chooses, so that the arguments are written only once.
    const std::string type = glsl::typeName(call.type);
    std::vector<glsl::Code> arguments;
    std::string parameters;
    for (std::size_t index = 0; index < call.children.size(); ++index) {
        arguments.push_back({fmt::format("shadelab_{}", index)});
        parameters += fmt::format("{}{} {}", index > 0 ? ", " : "", type, arguments.back().text);
    }
    glsl::Code chosen = glsl::call(call.text, arguments);
    for (std::size_t index = 0; index < functions.size(); ++index) {
        chosen = glsl::conditional(equals(static_cast<int>(index) + 1),
                                   glsl::call(functions[index], arguments), chosen);
    }
    std::string name = out.newName("shadelab_select");
    out.declareBefore(*call.owner,
                      fmt::format("{} {}({}) {{ return {}; }}\n", type, name, parameters, chosen.text));
    return name;
}

}  // namespace shadelab
