// The benchmark page on the real device. Nothing here depends on how long a frame takes.
/** @import {Page} from "puppeteer-core" */
import assert from "node:assert/strict";
import {existsSync, statSync} from "node:fs";
import path from "node:path";
import {test} from "node:test";
import {simulateDevice} from "./simulated-device.js";
import {
    assertFingerScrollsPastWipe, difference, launchBrowser, read, resultOf, saveCanvas, scratch, shadelab, textOf, tryShadelab, untilFinished, visit, write,
} from "./support.js";

const brief = ["--size", "96x64", "--budget", "0.1"];

/** @param {string[]} techniques */
function flags(...techniques) {
    return techniques.flatMap(technique => ["-t", technique]);
}

/** @param {{technique: string}[]} entries */
function namesOf(entries) {
    return entries.map(entry => entry.technique);
}

test("the benchmark page", async t => {
    const browser = await launchBrowser();
    t.after(() => browser.close());

    await t.test("gives bench's JSON, with the errors of the pictures that it shows", async () => {
        const common = ["bench", "four-lights", ...brief, "--msaa", "4", "--time", "1", ...flags("ggx", "phong,rate=vertex")];
        const {stderr} = shadelab(...common, ...flags("phong,cull=both", "phong,rate=segment"), "--web", "lights.html");
        assert.match(stderr, /leaves out "phong,cull=both": cull=both needs the CPU in each frame/);
        const native = JSON.parse(read(write("native.json", shadelab(...common, "--json").stdout)));

        await visit(browser, "lights.html#run", async page => {
            const result = await resultOf(page);
            assert.deepEqual(namesOf(result.results), ["ggx", "phong,rate=vertex"]);
            assert.deepEqual(namesOf(result.left_out), ["phong,cull=both", "phong,rate=segment"]);
            assert.deepEqual(Object.keys(native).filter(key => !(key in result)), []);
            assert.deepEqual(Object.keys(result.results[1]), Object.keys(native.results[1]));
            assert.equal(result.msaa, 4);
            assert.ok(await page.evaluate(() => [document.documentElement, ...document.querySelectorAll("div.panel")]
                .every(box => box.scrollWidth <= box.clientWidth)), "it is wider than a phone");

            shadelab("render", "four-lights", "-t", "ggx", "--size", "96x64", "--msaa", "4", "--time", "1", "-o", "lab.png");
            assert.ok(difference("lab.png", await saveCanvas(page, "#left", "left.png")).flip_mean <= 0.02);
            const expected = difference("left.png", await saveCanvas(page, "#right", "right.png"));
            assert.ok(expected.flip_patch > 0.05);
            for (const key of /** @type {const} */ (["flip_mean", "flip_patch", "psnr", "max_error"])) {
                assert.ok(Math.abs(Number(result.results[1][key]) / expected[key] - 1) < 0.002, key);
            }
            assert.ok(Math.abs(result.results[1].flip_covered / native.results[1].flip_covered - 1) < 0.05);

            await assertFingerScrollsPastWipe(page);
            assert.ok(await page.evaluate(() => Number(document.getElementById("device")?.offsetTop) < Number(document.getElementById("save")?.offsetTop)));
            await page.type("#device", "A phone");
            await page.evaluate(() => {
                navigator.clipboard.writeText = async text => void (document.body.dataset.copied = text);
            });
            await page.click("#copy");
            write("phone.json", await page.evaluate(() => document.body.dataset.copied ?? ""));

            await page.evaluate(() => {
                const createObjectURL = URL.createObjectURL;
                URL.createObjectURL = blob => {
                    /** @type {Blob} */ (blob).text().then(text => document.body.dataset.saved = text);
                    return createObjectURL(blob);
                };
                HTMLAnchorElement.prototype.click = function () {
                    document.body.dataset.name = this.download;
                };
            });
            await page.click("#save");
            await page.waitForSelector("body[data-saved][data-name='shadelab-bench.json']");
            assert.equal(await page.evaluate(() => document.body.dataset.saved), read("phone.json"));
        });
        assert.match(shadelab("bench", "--merge", "native.json", "phone.json").stdout, /A phone/);
    });

    await t.test("waits for a tap, and offers mediump", async () => {
        shadelab("bench", "ripples", ...brief, "--time", "0.3", "-t", "source", "--web", "ripples.html");
        await visit(browser, "ripples.html#", async page => {
            assert.match(await page.title(), /^Benchmark/);
            await page.click("#mediump");
            await page.click("#run");
            await untilFinished(page);
            assert.deepEqual(namesOf((await resultOf(page)).results), ["source", "source,precision=mediump"]);
            shadelab("render", "ripples", "--size", "96x64", "--time", "0.3", "-o", "lab.png");
            assert.ok(difference("lab.png", await saveCanvas(page, "#right", "right.png")).flip_mean <= 0.02);
        });
    });

    await t.test("leaves out what needs an extension that the browser lacks", async () => {
        shadelab("bench", "sphere", ...brief, ...flags("phong,rate=adaptive", "phong"), "--web", "adaptive.html");
        await visit(browser, "adaptive.html#run", async page => {
            const {results, left_out} = await resultOf(page);
            assert.deepEqual(namesOf(results), ["phong"]);
            assert.match(left_out[0].reason, /lacks the extension EXT_color_buffer_float/);
            assert.match(await textOf(page, "#warnings"), /The reference is phong, since phong,rate=adaptive is left out/);
        }, page => page.evaluateOnNewDocument(simulateDevice, {seed: 1, lacks: "EXT_color_buffer_float"}));
    });

    await t.test("keeps names and shader text as text", async () => {
        const markup = "</script><img src=x id=made><!--<script>";
        const name = write("<b id=made>&amp;\"é.frag", `uniform float gain = 0.5;  // ${markup}
            void mainImage(out vec4 color, vec2 at) { color = vec4(gain); }  /* ${markup} */`);
        const technique = `source,define.UNUSED=${markup}`;
        write(name, `#define UNUSED 1\n${read(name)}`);
        shadelab("bench", name, ...brief, ...flags(name, technique), "--web", "names.html");
        shadelab("export", name, "-t", technique, "--size", "8x8", "-o", "names");
        const isUnmarked = async (/** @type {Page} */ page) => assert.equal(await page.$("#made"), null);
        await visit(browser, "names.html#run", async page => {
            const result = await resultOf(page);
            assert.deepEqual([result.scene, ...namesOf(result.results)], [name, name, technique]);
            assert.equal(await textOf(page, "#rows tr:last-child td"), technique);
            await isUnmarked(page);
        });
        await visit(browser, "names/index.html#still", async page => {
            assert.equal(await page.title(), `Done: ${technique}`);
            await isUnmarked(page);
        });
    });

    await t.test("keeps long names distinct, and an author's precision", async () => {
        const name = write("a-shader-whose-name-goes-on-for-a-long-time.frag", `#ifdef GL_ES
            precision mediump float;
            #endif
            uniform float gain;
            void main() { gl_FragColor = vec4(gain); }`);
        shadelab("bench", name, ...brief, ...flags(`${name},gain=0.25`, `${name},gain=0.75`), "--web", "long.html");
        await visit(browser, "long.html#run", async page => {
            assert.deepEqual(await page.$$eval("option", options => options.map(option => option.text)), ["…gain=0.25", "…gain=0.75"]);
            assert.match(await page.evaluate(() => document.body.dataset.sources ?? ""), /precision mediump float;\s+uniform float gain/);
        }, page => page.evaluateOnNewDocument(() => {
            const {shaderSource} = WebGL2RenderingContext.prototype;
            WebGL2RenderingContext.prototype.shaderSource = function (/** @type {WebGLShader} */ shader, /** @type {string} */ source) {
                document.body.dataset.sources += source;
                shaderSource.call(this, shader, source);
            };
        }));
    });

    await t.test("of calibrate makes a GPU's file that the program reads", async () => {
        shadelab("calibrate", "--size", "32x32", "--budget", "0.1", "--web", "calibrate.html");
        await visit(browser, "calibrate.html#run", async page => {
            assert.match(await page.title(), /^Done/, await textOf(page, "#status"));
            await page.type("#device", "A phone");
            write("phone-gpu.json", await textOf(page, "#result"));
        });
        const {gpu, results} = JSON.parse(shadelab("estimate", "aurora", "--gpu", "phone-gpu.json", "--json").stdout);
        assert.equal(gpu, "A phone");
        assert.ok(results[0].estimated_ms > 0);
    });

    await t.test("of tune holds its front, and picks the fastest within the budget", async () => {
        const tuned = JSON.parse(shadelab("tune", "aurora", "--size", "96x64", "--max-flip", "0.05", "--budget", "3",
            "--json", "--web", "tuned.html").stdout);
        await visit(browser, "tuned.html#run", async page => {
            const {results, best, max_flip} = await resultOf(page);
            assert.deepEqual(namesOf(tuned.pareto).filter(name => !namesOf(results).includes(name)), []);
            assert.equal(max_flip, 0.05);
            assert.ok(best);
            assert.notEqual(await textOf(page, "#winner"), "");
        }, page => page.evaluateOnNewDocument(simulateDevice, {seed: 1}));
    });
});

test("bench --web refuses what it cannot do, and writes nothing", () => {
    write("broken.frag", "void mainImage(out vec4 color, vec2 at) { color = missing; }");
    write("huge.json", JSON.stringify({version: 1, nodes: [{mesh: {shape: "plane", segments: 1000}}]}));
    for (const [words, cause] of /** @type {[string[], RegExp][]} */ ([
        [["knot", "--json"], /--web times nothing here/],
        [["knot", "--renderer", "cpu"], /draws with WebGL/],
        [["knot", "-t", "phong,rate=split"], /none of the techniques can be timed in a browser/],
        [["broken.frag"], /broken.frag:1/],
        [["huge.json"], /over the limit of 64 MiB/],
    ])) {
        const {status, stderr} = tryShadelab("bench", ...words, "--web", "refused.html");
        assert.equal(status, 2);
        assert.match(stderr, cause);
    }
    assert.ok(!existsSync(path.join(scratch, "refused.html")));
    assert.match(tryShadelab("bench", "knot", "--web", "broken.frag").stderr, /ends in .html/);
    assert.ok(statSync(path.join(scratch, "broken.frag")).size < 100);
});
