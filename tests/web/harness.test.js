// The whole benchmark page in Chromium, on a simulated device with a clock of 1 ms.
/** @import {Simulation} from "./simulated-device.js" */
import assert from "node:assert/strict";
import {test} from "node:test";
import {simulateDevice} from "./simulated-device.js";
import {launchBrowser, resultOf, shadelab, textOf, visit, write} from "./support.js";

write("work.frag", "uniform float work = 8.0;\nvoid mainImage(out vec4 color, vec2 at) { color = vec4(0.1 * work); }");
// The same work, 10% more, and four times as much.
shadelab("bench", "work.frag", "--size", "16x16", "--web", "work.html", "--budget", "20",
    ...["source", "source,work=8.0", "source,work=8.8", "source,work=32"].flatMap(technique => ["-t", technique]));

test("the benchmark on a simulated device", async t => {
    const browser = await launchBrowser();
    t.after(() => browser.close());
    /** @type {<T>(simulation: Simulation, inspect: (page: import("puppeteer-core").Page) => Promise<T>) => Promise<T>} */
    const simulate = (simulation, inspect) =>
        visit(browser, "work.html#run", inspect, page => page.evaluateOnNewDocument(simulateDevice, simulation));
    const run = (/** @type {Simulation} */ simulation) =>
        simulate(simulation, async page => ({...await resultOf(page), warnings: await textOf(page, "#warnings")}));
    const assertTruthful = (/** @type {Awaited<ReturnType<typeof run>>} */ {results}) => {
        [1, 1, 1 / 1.1, 1 / 4].forEach((truth, index) =>
            assert.ok(Math.abs(results[index].speedup / truth - 1) < 0.03, JSON.stringify(results[index])));
    };

    await t.test("shows no false difference, and finds 10% more work, in 19 of 20 runs", async () => {
        const runs = [];
        for (let seed = 1; seed <= 20; ++seed) {
            runs.push(await run({seed}));
        }
        assert.ok(runs.filter(({results}) => results[1].verdict === "same").length >= 19);
        assert.ok(runs.filter(({results}) => results[2].verdict === "slower").length >= 19);
        assert.ok(runs.filter(({warnings}) => warnings === "").length >= 19);
        for (const result of runs) {
            assertTruthful(result);
            assert.match(result.clock_reason, /steps by 1 ms/);
            assert.ok(Math.abs(result.results[0].median_ms / 8 - 1) < 0.05, `${result.results[0].median_ms} ms`);
        }
    });

    await t.test("waits for each frame on a device that skips repeated ones", async () => {
        const result = await run({seed: 1, skipsFrames: true});
        assert.equal(result.repeats_scale, false);
        assert.match(result.warnings, /skip repeated frames/);
        assert.ok(Math.abs(result.results[0].median_ms / 8 - 1) < 0.1, `${result.results[0].median_ms} ms`);
        assertTruthful(result);
    });

    await t.test("warns of heat, which pairing cancels", async () => {
        const result = await run({seed: 2, heatPerSecond: 0.06});
        assert.match(result.warnings, /slower during the run, most likely from heat/);
        assert.ok(Math.abs(result.results[2].speedup * 1.1 - 1) < 0.03);
    });

    await t.test("drops the round in which the page was hidden", async () => {
        const result = await run({seed: 3, hiddenAtMs: 4000});
        assert.equal(result.dropped_rounds, 1);
        assert.ok(result.timed_seconds < 0.42 * result.rounds, "a hidden sample takes over a second");
        assertTruthful(result);
    });

    await t.test("goes on after a lost context", async () => {
        const result = await run({seed: 4, lostAtMs: [1, 4000]});
        assert.deepEqual([result.lost_contexts, result.dropped_rounds], [2, 1]);
        assertTruthful(result);
    });

    await t.test("gives up with the reason if the context never lasts", async () => {
        await simulate({seed: 5, lostAtMs: Array(100).fill(0)}, async page => {
            assert.match(await page.title(), /^Failed/);
            assert.match(await textOf(page, "#warnings"), /Left out source: the device was reset again and again/);
        });
    });
});
