// The reports of bench, tune, profile and check, on a phone.
/** @import {Page} from "puppeteer-core" */
import assert from "node:assert/strict";
import {test} from "node:test";
import {assertFingerScrollsPastWipe, launchBrowser, shadelab, textOf, tryShadelab, visit, write} from "./support.js";

/**
 * Those of the elements that lie wholly within the screen's width, and have any.
 * @param {Page} page
 * @param {string} selector
 */
function textsInView(page, selector) {
    return page.$$eval(selector, found => found.filter(one => {
        const {width, right} = one.getBoundingClientRect();
        return width > 0 && right <= innerWidth;
    }).map(one => one.textContent ?? ""));
}

test("reports at a phone's width", async t => {
    const browser = await launchBrowser();
    t.after(() => browser.close());

    await t.test("begin with the speed-up, the verdict and the error, and show the whole chart", async () => {
        shadelab("bench", "knot", "--size", "96x64", "--budget", "0.1", "-t", "blinn-phong", "-t", "blinn-phong,normalize=taylor1", "--html", "bench.html");
        await visit(browser, "bench.html#", async page => {
            assert.deepEqual((await textsInView(page, "th")).slice(0, 4), ["Technique", "Speed-up", "Verdict", "FLIP"]);
            assert.equal((await textsInView(page, "svg")).length, 1);
            await assertFingerScrollsPastWipe(page);
        });
    });

    await t.test("of tune say how to use the winner, and name no file that was not written", async () => {
        write("sum.frag", `void mainImage(out vec4 o, vec2 p) {
            float sum = 0.0;
            for (int i = 0; i < 60; ++i) sum += sin(0.01 * p.x * float(i) + sum) * exp2(-float(i));
            o = vec4(0.5 + 0.25 * sum);
        }`);
        const tune = ["tune", "sum.frag", "--size", "256x128", "--max-flip", "0.05", "--budget", "10", "--views", "1", "--single-pass", "--gpu", "steam-deck", "--html", "tune.html"];
        shadelab(...tune);
        await visit(browser, "tune.html#", async page => {
            assert.match(await textOf(page, "h1"), /^your edited code.* is estimated to be/);
            assert.match(await textOf(page, "pre"), /shadelab tune --export tuned sum.frag/);
            assert.doesNotMatch(await textOf(page, "main"), /tuned\.frag/);
        });
        shadelab(...tune, "--export", "out");
        await visit(browser, "tune.html#", async page => assert.match(await textOf(page, "pre"), /out\/tuned\.frag/));
    });

    await t.test("of profile open with the line of their headline, linked to its source", async () => {
        shadelab("profile", "ripples", "--size", "96x64", "--gpu", "steam-deck", "--html", "profile.html");
        await visit(browser, "profile.html#", async page => {
            const [, number, share] = (await textOf(page, "h1")).match(/^Line (\d+) of .* ([\d.]+%) of the frame/) ?? [];
            const [code, own] = await textsInView(page, "table tr:first-child td");
            assert.equal(own, share);
            await page.click("td a");
            assert.ok((await textOf(page, ":target span:not(.wide)")).endsWith(` ${number}`));
            assert.ok((await textsInView(page, ":target code"))[0].trim().startsWith(code));
            assert.ok(await page.$eval(":target code", line => line.getBoundingClientRect().width > 180));
        });
    });

    await t.test("of check show the pixel that failed, and not a larger area that passes", async () => {
        /** @param {string} levels What is added to a flat grey. */
        const writeShader = levels => write("flat.frag", `void mainImage(out vec4 o, vec2 p) { o = vec4(vec3(90.0 + ${levels}) / 255.0, 1); }`);
        write("suite.json", JSON.stringify({version: 1, cases: [{name: "flat", scene: "flat.frag", technique: "source", size: "128x64"}]}));
        writeShader("0.0");
        shadelab("check", "suite.json", "--update");
        writeShader("(p.x < 40.0 && p.y < 40.0 ? 1.0 : ivec2(p) == ivec2(120, 50) ? 26.0 : 0.0)");
        assert.equal(tryShadelab("check", "suite.json", "--html", "check.html").status, 1);
        await visit(browser, "check.html#", async page => {
            const levels = await page.$eval("img[alt^='that place']", async image => {
                await image.decode();
                const context = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
                context?.drawImage(image, 0, 0);
                return [...new Set(context?.getImageData(0, 0, image.naturalWidth, image.naturalHeight).data)];
            });
            assert.ok(levels.includes(116) && !levels.includes(91), `${levels}`);
        });
    });
});
