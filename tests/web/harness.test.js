// The whole benchmark page in Chromium, on a simulated device with a clock of 1 ms.
/** @import {Simulation} from "./simulated-device.js" */
import assert from "node:assert/strict";
import {test} from "node:test";
import {simulateDevice} from "./simulated-device.js";
import {launchBrowser, read, resultOf, shadelab, textOf, untilFinished, visit, write} from "./support.js";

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

    await t.test("goes on after a context that was taken from a hidden page", async () => {
        const result = await run({seed: 4, hiddenAtMs: 4000, isLostWhenHidden: true});
        assert.deepEqual([result.lost_contexts, result.dropped_rounds], [1, 1]);
        assertTruthful(result);
    });

    await t.test("stops after one reset, with the advice on size", async () => {
        await simulate({seed: 5, resetAtMs: 4000}, async page => {
            assert.match(await page.title(), /^Failed/);
            assert.match(await textOf(page, "#status"), /the device was reset.*--size 8x8/);
        });
    });

    await t.test("tries a few pixels before a frame that would reset the device, as does the player", async () => {
        shadelab("bench", "work.frag", "--size", "512x512", "-t", "source", "--web", "slow.html");
        shadelab("export", "aurora", "--size", "8x8", "-o", "slow");
        for (const [address, place, advice] of /** @type {const} */ ([
            ["slow.html#run", "#warnings", /a frame would take about 1\d s.*--size \d\d+x\d+/],
            ["slow/index.html#play", "#status", /a frame would take about [\d.]+ s/],
        ])) {
            await visit(browser, address, async page => {
                assert.match(await textOf(page, place), advice);
                assert.ok(Number(await page.evaluate(() => document.body.dataset.longestFrameMs)) < 1500);
            }, page => page.evaluateOnNewDocument(simulateDevice, {seed: 1, msPerPixel: 0.05}));
        }
    });

    await t.test("keeps loading and warming up within its time, and its progress never goes back", async () => {
        shadelab("bench", "work.frag", "--size", "16x16", "--web", "promise.html", "--budget", "10", "--precision", "0",
            "-t", "source,work=200", "-t", "source,work=100");
        await visit(browser, "promise.html#", async page => {
            await page.evaluate(() => new MutationObserver(() => {
                const {value, hidden} = /** @type {HTMLProgressElement} */ (document.getElementById("progress"));
                document.body.dataset.shares += hidden ? "" : ` ${value}`;
            }).observe(/** @type {Node} */ (document.getElementById("progress")), {attributes: true}));
            await page.click("#run");
            await untilFinished(page);
            const ms = await page.evaluate(() => performance.now());
            assert.ok(ms > 9000 && ms < 10_500, `${ms} ms`);
            const shares = (await page.evaluate(() => document.body.dataset.shares ?? "")).split(" ").slice(1).map(Number);
            assert.ok(shares.length > 5);
            assert.deepEqual(shares, [...shares].sort((a, b) => a - b));
        }, page => page.evaluateOnNewDocument(simulateDevice, {seed: 1}));
    });

    await t.test("marks the fastest, says how to export it, and keeps the result across a reload", async () => {
        shadelab("bench", "work.frag", "--size", "16x16", "--web", "winner.html", "--budget", "4", "-t", "source", "-t", "source,work=2", "-t", "source,work=4");
        await visit(browser, "winner.html#run", async page => {
            assert.match(await textOf(page, "#winner"), /The fastest on this device is source,work=2: [34]\.\d+×/);
            assert.match(await textOf(page, "tr.fastest"), /^source,work=2★ fastest/);
            assert.equal(await page.$("#floor .good"), null);
            shadelab(...(await textOf(page, "#next-step")).split("\nshadelab ")[1].replaceAll("'", "").split(" "));
            assert.match(read("exported/image.frag"), /#version 300 es/);
            const before = await resultOf(page);
            await page.reload();
            await untilFinished(page);
            assert.match(await textOf(page, "#status"), /result of the last run/);
            assert.deepEqual(await resultOf(page), before);
        }, page => page.evaluateOnNewDocument(simulateDevice, {seed: 1}));
        await simulate({seed: 1}, async page => assert.match(await textOf(page, "#winner"), /Nothing is surely faster than source/));
    });

    await t.test("gives the results so far when it is stopped", async () => {
        shadelab("bench", "work.frag", "--size", "16x16", "--web", "endless.html", "--budget", "1e6", "--precision", "0", "-t", "source");
        await visit(browser, "endless.html#", async page => {
            await page.click("#run");
            await page.waitForFunction(() => performance.now() > 5000, {polling: 20});
            await page.click("#stop");
            await untilFinished(page);
            assert.equal((await resultOf(page)).interrupted, true);
            assert.match(await textOf(page, "#warnings"), /You stopped the run/);
        }, page => page.evaluateOnNewDocument(simulateDevice, {seed: 1}));
    });
});
