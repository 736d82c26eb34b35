#include "gl/compile_limits.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "language/glsl_text.hpp"

namespace shadelab::gl {

void refuseDeepExpressions(const UserSource& source) {
    // Mesa overflows a stack of 8 MiB somewhere past this.
    constexpr int kMostOperators = 12'000;
    // The parser's own limit is lower, so this counts tokens, and only in code that it could not read.
    if (source.fault.empty()) {
        return;
    }
    struct Bracket {
        int operators = 0;  ///< Since it opened, or since the last comma or semicolon.
        int inner = 0;      ///< The depth of the deepest bracket among those.
        int deepest = 0;
    };
    std::vector<Bracket> open(1);
    for (const glsl::Token& token : glsl::tokenize(source.text, true)) {
        if (token.kind != glsl::Token::Kind::Symbol) {
            continue;
        }
        if (glsl::nesting(token.text) > 0) {
            open.emplace_back();
        } else if (glsl::nesting(token.text) < 0 && open.size() > 1) {
            const int depth = token.text == "}" ? 0 : open.back().deepest;
            open.pop_back();
            open.back().inner = std::max(open.back().inner, depth);
        } else if (token.text == "," || token.text == ";") {
            open.back() = {.deepest = open.back().deepest};
        } else {
            ++open.back().operators;
        }
        Bracket& bracket = open.back();
        bracket.deepest = std::max(bracket.deepest, bracket.operators + bracket.inner);
        if (bracket.deepest > kMostOperators) {
            throw InputError(faultAt(
                source.lineAt(static_cast<std::size_t>(token.text.data() - source.text.data())),
                fmt::format("this expression chains more than the limit of {} operators, which can crash a "
                            "driver; split it into several statements",
                            kMostOperators)));
        }
    }
}

SlowCompileNotice::SlowCompileNotice(const UserSource& source, std::chrono::seconds delay)
    : waiter_(
          [done = done_.get_future(), delay, file = source.lines.empty() ? "" : source.lines.back().file] {
              if (delay.count() == 0 || done.wait_for(delay) == std::future_status::timeout) {
                  warn(fmt::format(
                      "the driver has been compiling {} for {} s, and is still at work; long functions "
                      "and unrolled loops can take it minutes",
                      file, delay.count()));
              }
          }) {}

SlowCompileNotice::~SlowCompileNotice() {
    done_.set_value();
    waiter_.join();
}

}  // namespace shadelab::gl
