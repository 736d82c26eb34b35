#include "gl/timer_query.hpp"

#include <deque>

#include "gl/handle.hpp"

namespace shadelab {
namespace {

/// Query objects, issued and read in order. It grows when full, so no span is ever lost or waited for.
class QueryRing {
public:
    GLuint issue() {
        if (unread_ == queries_.size()) {
            queries_.push_back(gl::Query::create());
        }
        return at(unread_++);
    }

    /// Whether the oldest `count` queries can be read: at once, or else by waiting if that is allowed.
    [[nodiscard]] bool readable(std::size_t count, bool wait) const {
        if (unread_ < count) {
            return false;
        }
        GLuint available = GL_TRUE;
        if (!wait) {
            glGetQueryObjectuiv(at(count - 1), GL_QUERY_RESULT_AVAILABLE, &available);
        }
        return available != GL_FALSE;
    }

    /// 32 bits of nanoseconds wrap after four seconds, and some drivers answer such a read with zero.
    GLuint64 readNanoseconds() {
        GLuint64 nanoseconds = 0;
        glGetQueryObjectui64v(at(0), GL_QUERY_RESULT, &nanoseconds);
        queries_.push_back(std::move(queries_.front()));
        queries_.pop_front();
        --unread_;
        return nanoseconds;
    }

private:
    [[nodiscard]] GLuint at(std::size_t age) const { return queries_[age].name(); }

    std::deque<gl::Query> queries_;  ///< The unread ones first, from the oldest.
    std::size_t unread_ = 0;
};

constexpr double kNanosecondsPerMillisecond = 1e6;

class ElapsedClock final : public FrameClock {
public:
    [[nodiscard]] std::string name() const override { return "GL_TIME_ELAPSED"; }
    void begin() override { glBeginQuery(GL_TIME_ELAPSED, ring_.issue()); }
    void end() override { glEndQuery(GL_TIME_ELAPSED); }

    std::optional<double> take(bool wait) override {
        if (!ring_.readable(1, wait)) {
            return std::nullopt;
        }
        return static_cast<double>(ring_.readNanoseconds()) / kNanosecondsPerMillisecond;
    }

private:
    QueryRing ring_;
};

/// Tiling renderers stamp when they reach the query in some tile, unless all work is finished first.
class TimestampClock final : public FrameClock {
public:
    explicit TimestampClock(bool fenced) : fenced_(fenced) {}

    [[nodiscard]] std::string name() const override {
        return fenced_ ? "GL_TIMESTAMP fenced by glFinish" : "GL_TIMESTAMP";
    }
    [[nodiscard]] bool stalls() const override { return fenced_; }
    void begin() override { stamp(); }
    void end() override { stamp(); }

    std::optional<double> take(bool wait) override {
        if (!ring_.readable(2, wait)) {
            return std::nullopt;
        }
        const GLuint64 start = ring_.readNanoseconds();
        return static_cast<double>(ring_.readNanoseconds() - start) / kNanosecondsPerMillisecond;
    }

private:
    void stamp() {
        if (fenced_) {
            glFinish();
        }
        glQueryCounter(ring_.issue(), GL_TIMESTAMP);
        if (fenced_) {
            glFinish();
        }
    }

    bool fenced_;
    QueryRing ring_;
};

}  // namespace

std::vector<std::unique_ptr<FrameClock>> createGlClocks() {
    std::vector<std::unique_ptr<FrameClock>> clocks;
    clocks.push_back(std::make_unique<ElapsedClock>());
    // A driver without timestamps gives them no bits.
    GLint bits = 0;
    glGetQueryiv(GL_TIMESTAMP, GL_QUERY_COUNTER_BITS, &bits);
    if (bits > 0) {
        clocks.push_back(std::make_unique<TimestampClock>(false));
        clocks.push_back(std::make_unique<TimestampClock>(true));
    }
    return clocks;
}

}  // namespace shadelab
