#include "gl/timer_query.hpp"

#include <glad/gl.h>

#include <algorithm>

namespace shadelab {
namespace {

/// Query objects, issued and read in order. It grows when full, so no span is ever lost or waited for.
class QueryRing {
public:
    QueryRing() { grow(); }
    ~QueryRing() { glDeleteQueries(static_cast<GLsizei>(names_.size()), names_.data()); }
    QueryRing(const QueryRing&) = delete;
    QueryRing& operator=(const QueryRing&) = delete;

    GLuint issue() {
        if (unread_ == names_.size()) {
            grow();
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
        oldest_ = (oldest_ + 1) % names_.size();
        --unread_;
        return nanoseconds;
    }

private:
    static constexpr GLsizei kGrowth = 64;

    [[nodiscard]] GLuint at(std::size_t age) const { return names_[(oldest_ + age) % names_.size()]; }

    void grow() {
        std::rotate(names_.begin(), names_.begin() + static_cast<std::ptrdiff_t>(oldest_), names_.end());
        oldest_ = 0;
        names_.resize(names_.size() + kGrowth);
        glGenQueries(kGrowth, &names_[names_.size() - kGrowth]);
    }

    std::vector<GLuint> names_;
    std::size_t oldest_ = 0;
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
