#include "language/preprocessor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "core/embedded.hpp"
#include "core/text.hpp"

namespace shadelab::glsl {
namespace {

// A recursive descent over the text after #if.
class Condition {
public:
    Condition(std::string_view text, const Flags& flags) : rest_(text), flags_(flags) {}

    bool disjunction(std::string_view closer = "") {
        bool value = conjunction();
        while (take("||")) {
            value = conjunction() || value;
        }
        if (closer.empty() ? !trim(rest_).empty() : !take(closer)) {
            throw std::invalid_argument("a malformed condition");
        }
        return value;
    }

private:
    bool conjunction() {
        bool value = operand();
        while (take("&&")) {
            value = operand() && value;
        }
        return value;
    }

    bool operand() {
        if (take("!")) {
            return !operand();
        }
        if (take("(")) {
            return disjunction(")");
        }
        const auto flag = flags_.find(rest_.substr(0, rest_.find_first_of(" )&|")));
        if (flag == flags_.end() || !take(flag->first)) {
            throw std::invalid_argument("an unknown flag");
        }
        return flag->second;
    }

    bool take(std::string_view text) {
        rest_ = trim(rest_);
        const bool found = rest_.starts_with(text);
        rest_.remove_prefix(found ? text.size() : 0);
        return found;
    }

    std::string_view rest_;
    const Flags& flags_;
};

struct Conditional {
    bool active = false;
    bool taken = false;  // One of its branches has been active.
    bool inElse = false;
};

}  // namespace

std::string Preprocessor::include(const std::string& path) {
    const std::optional<std::string_view> text = embeddedFile(path);
    if (!text) {
        throw std::logic_error("shadelab has no file " + path);
    }
    return expand(*text, path);
}

std::string Preprocessor::expand(std::string_view text, const std::string& path) {
    std::string result;
    std::vector<Conditional> open;
    for (const std::string_view line : split(text.substr(0, text.size() - text.ends_with('\n')), '\n')) {
        const bool active = std::all_of(open.begin(), open.end(), [](auto branch) { return branch.active; });
        if (!trim(line).starts_with('#')) {
            result.append(active ? line : "").append(active ? "\n" : "");
            continue;
        }
        const std::string_view directive = trim(line.substr(0, line.find("//")));
        const std::string_view name = directive.substr(0, directive.find(' '));
        const std::string_view rest = trim(directive.substr(name.size()));
        try {
            if (name == "#if" || name == "#ifdef" || name == "#ifndef") {
                const bool holds = name == "#if" ? Condition(rest, flags_).disjunction()
                                                 : defined_.contains(rest) == (name == "#ifdef");
                open.push_back({holds, holds});
            } else if ((name == "#elif" || directive == "#else") && !open.empty() && !open.back().inElse) {
                const bool holds = name == "#else" || Condition(rest, flags_).disjunction();
                open.back() = {holds && !open.back().taken, holds || open.back().taken, name == "#else"};
            } else if (directive == "#endif" && !open.empty()) {
                open.pop_back();
            } else if (name == "#include" && split(rest, '"').size() == 3) {
                const auto file = std::filesystem::path(path).parent_path() / split(rest, '"')[1];
                result += active ? include(file.lexically_normal().generic_string()) : "";
            } else if (name != "#define" || (active && tokenize(rest).size() != 1)) {
                throw std::invalid_argument("a directive that is unknown or out of place");
            } else if (active) {
                defined_.emplace(rest);
            }
        } catch (const std::invalid_argument& fault) {
            throw std::logic_error(fmt::format("{} has {}: {}", path, fault.what(), line));
        }
    }
    if (!open.empty()) {
        throw std::logic_error(path + " has an #if with no #endif");
    }
    return result;
}

}  // namespace shadelab::glsl
