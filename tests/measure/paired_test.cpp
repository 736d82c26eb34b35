#include "measure/timing/paired.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tests/support/fake_device.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

class Paired : public testing::Test {
protected:
    Contender costing(const std::function<double()>& milliseconds) {
        return {[this, milliseconds](int) { time.milliseconds += milliseconds(); }};
    }
    Contender costing(double milliseconds) {
        return costing([milliseconds] { return milliseconds; });
    }
    void addClock(const char* name, const test::FakeClock::Distortion& distort) {
        clocks.push_back(std::make_unique<test::FakeClock>(name, time, distort));
    }
    PairedRun run(const std::vector<Contender>& contenders) {
        return timePaired(contenders, options, clocks);
    }

    /// Log-normal noise, with a stall in one frame of twenty.
    double noise() { return std::exp(0.04 * normal(random)) * (random() % 20 == 0 ? 3 : 1); }

    test::VirtualTime time;
    PairedOptions options{.now = time.reader()};
    std::vector<std::unique_ptr<FrameClock>> clocks;
    std::mt19937 random{7};
    std::normal_distribution<double> normal;
};

TEST(Statistics, QuantilesInterpolate) {
    const std::vector<double> samples{40, 10, 30, 20};
    EXPECT_DOUBLE_EQ(median(samples), 25);
    EXPECT_DOUBLE_EQ(quantile(samples, 0.95), 38.5);
    EXPECT_DOUBLE_EQ(quantile(samples, 1), 40);
}

TEST(Statistics, AFewPairsGiveStudentsInterval) {
    // Log ratios 0.1, 0.2 and 0.3: mean 0.2, standard error 0.1 / sqrt(3), and t(2) = 6.965 at 98%.
    const std::vector<double> reference{std::exp(0.1), std::exp(0.2), std::exp(0.3)};
    const Estimate speedup = pairedSpeedup(reference, std::vector<double>(3, 1));
    EXPECT_NEAR(std::log(speedup.value), 0.2, 1e-12);
    EXPECT_NEAR(speedup.spread(), 6.965 * 0.1 / std::sqrt(3.0) + 0.005, 1e-9);
    EXPECT_EQ(verdictOf(speedup), Verdict::Same);
}

TEST_F(Paired, FindsExactTimesAndStopsEarly) {
    const PairedRun result = run({costing(20), costing(10), costing(25), costing(20)});
    EXPECT_TRUE(result.settled);
    EXPECT_LT(time.milliseconds, 3000);
    EXPECT_DOUBLE_EQ(result.timings[1].medianMs.value, 10);
    EXPECT_NEAR(result.timings[1].speedup.value, 2, 1e-9);
    EXPECT_EQ(result.timings[0].verdict, Verdict::Reference);
    EXPECT_EQ(result.timings[1].verdict, Verdict::Faster);
    EXPECT_EQ(result.timings[2].verdict, Verdict::Slower);
    EXPECT_EQ(result.timings[3].verdict, Verdict::Same);
}

TEST_F(Paired, KeepsToTheBudgetButAlwaysRunsThreeRounds) {
    options.precision = 0;
    options.budgetSeconds = 2;
    EXPECT_FALSE(run({costing(20), costing(10)}).settled);
    EXPECT_GT(time.milliseconds, 1960);
    EXPECT_LE(time.milliseconds, 2000);
    EXPECT_EQ(run({costing(5000), costing(5000)}).rounds, 3);
}

TEST_F(Paired, RepeatsQuickFramesAndCountsThem) {
    const PairedRun result = run({costing(0.01), costing(0.02)});
    double totalMs = 0;
    for (const Timing& timing : result.timings) {
        EXPECT_GT(timing.frames, 100 * result.rounds);
        totalMs += static_cast<double>(timing.frames) * timing.medianMs.value;
    }
    EXPECT_NEAR(totalMs, 1000 * result.seconds, 1e-3);
}

TEST_F(Paired, ShufflesEachRoundAndGivesAllTheSameRoundNumber) {
    std::vector<std::pair<int, int>> calls;
    const auto logging = [&](int who) {
        return Contender{[&, who](int round) {
            calls.emplace_back(who, round);
            time.milliseconds += 10;
        }};
    };
    options.precision = 0;
    const int rounds = run({logging(0), logging(1)}).rounds;
    calls.erase(calls.begin(), calls.end() - 2 * rounds);
    int firstLeads = 0;
    for (int round = 0; round < rounds; ++round) {
        const auto [first, second] = std::pair(calls[2 * round], calls[2 * round + 1]);
        EXPECT_NE(first.first, second.first);
        EXPECT_EQ(first.second, round);
        EXPECT_EQ(second.second, round);
        firstLeads += first.first;
    }
    EXPECT_NEAR(firstLeads, rounds / 2.0, rounds / 10.0);
}

TEST_F(Paired, IntervalsCoverTheTruthUnderDriftStallsAndEarlyStopping) {
    constexpr int kRuns = 300;
    int missed = 0;
    int settled = 0;
    for (int index = 0; index < kRuns; ++index) {
        double machine = 0;  // Slows both contenders.
        double ratio = 0;    // Slows one of them, for several rounds on end.
        const Contender first = costing([&] {
            machine = 0.98 * machine + 0.03 * normal(random);
            return 30 * std::exp(machine) * noise();
        });
        const Contender second = costing([&] {
            ratio = 0.7 * ratio + 0.03 * normal(random);
            return 20 * std::exp(machine + ratio) * noise();
        });
        options.seed = index;
        options.precision = 0.03;
        const PairedRun result = run({first, second});
        missed += result.timings[1].speedup.low > 1.5 || result.timings[1].speedup.high < 1.5 ? 1 : 0;
        settled += result.settled ? 1 : 0;
    }
    EXPECT_GT(settled, kRuns / 2);
    EXPECT_LE(missed, kRuns / 20);
}

TEST_F(Paired, DetectsFivePercentThroughNoise) {
    for (int index = 0; index < 20; ++index) {
        const PairedRun result =
            run({costing([&] { return 20 * noise(); }), costing([&] { return 21 * noise(); })});
        EXPECT_EQ(result.timings[1].verdict, Verdict::Slower) << "run " << index;
    }
}

TEST_F(Paired, ProgressCanCancel) {
    options.progress = [](double share, std::string_view) { return share < 0.05; };
    EXPECT_THROW(run({costing(20), costing(20)}), Cancelled);
    EXPECT_LT(time.milliseconds, 600);
}

TEST_F(Paired, NamesTheFaultOfEachClockAndTrustsTheFirstSoundOne) {
    addClock("zero", [](double) { return 0.0; });
    addClock("absurd", [](double) { return 1.8e13; });
    addClock("last tile", [](double ms) { return ms / 33; });
    addClock("fast", [](double ms) { return ms * 1.2; });
    addClock("mute", [](double) { return std::nullopt; });
    addClock("sound", [](double ms) { return ms * 0.98; });
    addClock("never tried", [](double ms) { return ms; });
    const PairedRun result = run({costing(20)});
    const std::vector<const char*> reasons{"stood still",   "absurd",     "under-reported",
                                           "over-reported", "no reading", "19.60 ms for 20.00 ms"};
    ASSERT_EQ(result.clock.checks.size(), reasons.size());
    for (std::size_t index = 0; index < reasons.size(); ++index) {
        EXPECT_TRUE(test::contains(result.clock.checks[index].reason, reasons[index]));
        EXPECT_EQ(result.clock.checks[index].trusted, index == 5);
    }
    EXPECT_EQ(result.clock.name, "sound");
}

TEST_F(Paired, UsesTheDevicesClockForWorkThatRunsOnAfterItIsSubmitted) {
    double pending = 0;
    addClock("device", [&](double) { return 0.97 * pending; });
    const PairedRun result =
        run({{[&](int) { pending += 20; }, [&] { time.milliseconds += std::exchange(pending, 0); }}});
    EXPECT_EQ(result.clock.name, "device");
    EXPECT_NEAR(result.timings[0].medianMs.value, 19.4, 1e-9);
}

TEST_F(Paired, FallsBackToFencedWallTime) {
    addClock("last tile", [](double ms) { return ms / 90; });
    const PairedRun result = run({costing(20)});
    EXPECT_EQ(result.clock.name, "fenced wall time");
    EXPECT_DOUBLE_EQ(result.timings[0].medianMs.value, 20);
}

TEST_F(Paired, OneSpoiledTrialDoesNotCondemnAClock) {
    int spans = 0;
    addClock("sound", [&](double ms) { return ++spans == 2 ? 0.7 * ms : ms; });
    EXPECT_EQ(run({costing(20)}).clock.name, "sound");
}

TEST_F(Paired, DropsAClockThatIsRightOnlyForTheReference) {
    double pending = 0;
    addClock("last pass", [&](double) { return pending > 100 ? pending : pending / 30; });
    const auto deferred = [&](double ms) {
        return Contender{[&, ms](int) { pending += ms; },
                         [&] { time.milliseconds += std::exchange(pending, 0); }};
    };
    const PairedRun result = run({deferred(300), deferred(10)});
    EXPECT_EQ(result.clock.name, "fenced wall time");
    EXPECT_DOUBLE_EQ(result.timings[1].medianMs.value, 10);
}

TEST_F(Paired, DropsAClockThatDriftsAndAllThatItMeasured) {
    double gain = 1;
    addClock("drifting", [&](double ms) { return ms * (gain *= 1.01); });
    const PairedRun result = run({costing(20), costing(10)});
    EXPECT_EQ(result.clock.name, "fenced wall time");
    EXPECT_TRUE(test::contains(result.clock.reason, "drifting passed its check, but later over-reported"));
    EXPECT_EQ(result.timings[0].samplesMs, std::vector<double>(result.rounds, 20));
}

}  // namespace
}  // namespace shadelab
