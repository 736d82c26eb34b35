#pragma once

#include <glm/vec3.hpp>

#include "language/syntax/emitter.hpp"

namespace shadelab {

/// How far an edit goes. In the user's text it is a literal. For screening it is a uniform, so that one
/// program can draw every setting. An edit that is written with these methods means the same in both.
class Amount {
public:
    /// GLSL that reads the uniforms.
    struct Uniforms {
        std::string amount;
        std::string value;
        std::size_t site = 0;  ///< Its number, for shadelab_watch().

        bool operator==(const Uniforms&) const = default;
    };

    Amount(double amount, const glm::dvec3& value) : amount_(amount), value_(value) {}
    explicit Amount(Uniforms uniforms) : uniforms_(std::move(uniforms)) {}

    /// Nothing for a uniform.
    [[nodiscard]] std::optional<double> known() const {
        return uniforms_ ? std::nullopt : std::optional(amount_);
    }

    /// The amount times a factor.
    [[nodiscard]] glsl::Code number(const glsl::Type& type, double factor = 1) const;
    /// What Rewrite::fitValue() gave.
    [[nodiscard]] glsl::Code value(const glsl::Type& type) const;
    /// The expression, whose mean Rewrite::fitValue() can then ask for.
    [[nodiscard]] glsl::Code watch(const glsl::Code& expression) const;
    /// The same as a statement, which the user's text does without.
    [[nodiscard]] std::string watchStatement(const glsl::Code& expression) const;

    /// `original` if the amount is 0, and otherwise `edited`.
    [[nodiscard]] glsl::Code select(const glsl::Code& edited, const glsl::Code& original) const;
    /// Statements that run only if the amount is `choice`, and `otherwise` in their place.
    [[nodiscard]] std::string when(int choice, const std::string& statements,
                                   const std::string& otherwise = "") const;
    /// The name for a call to go by: its own if the amount is 0, and else one of `functions`, from 1. The
    /// call's arguments must have the type of its result.
    std::string selectFunction(const glsl::Node& call, const std::vector<std::string>& functions,
                               glsl::Emitter& out) const;

    bool operator==(const Amount&) const = default;

private:
    [[nodiscard]] glsl::Code equals(int choice) const;

    double amount_ = 0;
    glm::dvec3 value_{0.0};
    std::optional<Uniforms> uniforms_;
};

}  // namespace shadelab
