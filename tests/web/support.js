/** @import {Browser, Page} from "puppeteer-core" */
import assert from "node:assert/strict";
import {spawnSync} from "node:child_process";
import {mkdtempSync, readFileSync, rmSync, writeFileSync} from "node:fs";
import {createServer} from "node:http";
import {tmpdir} from "node:os";
import path from "node:path";
import {fileURLToPath, pathToFileURL} from "node:url";
import puppeteer from "puppeteer-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const program = process.env.SHADELAB ?? path.join(root, "build/bin/shadelab");
/** Only a hang should reach this, however busy the machine is. */
const patienceMs = 180_000;

/** The folder in which the program runs. */
export const scratch = mkdtempSync(path.join(tmpdir(), "shadelab-web-"));
process.on("exit", () => rmSync(scratch, {recursive: true, force: true}));

/**
 * @param {string} name
 * @param {string | Buffer} content
 */
export function write(name, content) {
    writeFileSync(path.join(scratch, name), content);
    return name;
}

/** @param {string} name */
export function read(name) {
    return readFileSync(path.join(scratch, name), "utf8");
}

/** @param {...string} words */
export function tryShadelab(...words) {
    return spawnSync(program, words, {cwd: scratch, encoding: "utf8"});
}

/** @param {...string} words */
export function shadelab(...words) {
    const outcome = tryShadelab(...words);
    assert.equal(outcome.status, 0, `shadelab ${words.join(" ")}\n${outcome.stderr}`);
    return outcome;
}

/**
 * Chromium on SwiftShader, whose compiler is not Mesa's. SHADELAB_BROWSER may name another browser, or Firefox, and
 * SHADELAB_ANGLE another of ANGLE's back ends. Those need a display.
 */
export function launchBrowser() {
    const executablePath = process.env.SHADELAB_BROWSER ?? "/usr/bin/chromium";
    return puppeteer.launch(executablePath.includes("firefox")
        ? {browser: "firefox", executablePath, headless: false, protocolTimeout: patienceMs}
        : {
            executablePath, pipe: true, protocolTimeout: patienceMs, timeout: patienceMs,
            args: ["--no-sandbox", ...process.env.SHADELAB_ANGLE
                ? [`--use-angle=${process.env.SHADELAB_ANGLE}`, "--enable-gpu", "--ignore-gpu-blocklist"]
                : ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]],
        });
}

/** Serves the scratch folder on this machine alone, since a browser imports no module from a file. It has three.js in every folder. */
export async function serveScratch() {
    const server = createServer((request, response) => {
        const {pathname} = new URL(request.url ?? "", "http://localhost");
        const library = pathname.match(/node_modules\/three\/.*/)?.[0];
        try {
            const content = readFileSync(library ? path.join(root, library) : path.join(scratch, pathname));
            response.writeHead(200, {"content-type": pathname.endsWith(".js") ? "text/javascript" : "text/html"}).end(content);
        } catch {
            response.writeHead(404).end();
        }
    });
    await new Promise(resolve => server.listen(0, "127.0.0.1", () => resolve(null)));
    const {port} = /** @type {import("node:net").AddressInfo} */ (server.address());
    return {url: `http://127.0.0.1:${port}`, close: () => server.close().closeAllConnections()};
}

/** @param {Page} page */
export async function untilFinished(page) {
    await page.waitForFunction(() => /^(Done|Failed)/.test(document.title), {polling: 50});
}

/**
 * Opens a file at a phone's width, waits until it has finished, and hands it to `inspect`. It must have made no
 * request and thrown nothing.
 * @template T
 * @param {Browser} browser
 * @param {string} address From the scratch folder, with its #.
 * @param {(page: Page) => Promise<T>} inspect
 * @param {(page: Page) => Promise<unknown>} [prepare]
 */
export async function visit(browser, address, inspect, prepare) {
    const [file, hash] = address.split("#");
    const url = pathToFileURL(path.join(scratch, file)).href;
    const page = await browser.newPage();
    try {
        /** @type {unknown[]} */
        const faults = [];
        page.setDefaultTimeout(patienceMs);
        page.on("pageerror", error => faults.push(error));
        page.on("request", request => request.url().startsWith(url) || /^(data|blob):/.test(request.url()) || faults.push(request.url()));
        await page.setViewport({width: 360, height: 740, hasTouch: true});
        await prepare?.(page);
        await page.goto(`${url}#${hash}`);
        if (hash) {
            await untilFinished(page);
        }
        const found = await inspect(page);
        assert.deepEqual(faults, []);
        return found;
    } finally {
        await page.close();
    }
}

/**
 * @param {Page} page
 * @param {string} selector
 */
export function textOf(page, selector) {
    return page.$eval(selector, found => found.textContent ?? "");
}

/**
 * @param {Page} page
 * @returns {Promise<import("../../web/bench/result.js").Result>}
 */
export async function resultOf(page) {
    assert.match(await page.title(), /^Done/, await textOf(page, "#status"));
    return JSON.parse(await textOf(page, "#result"));
}

/**
 * @param {Page} page
 * @param {string} selector
 * @param {string} name Of the PNG file to write.
 */
export async function saveCanvas(page, selector, name) {
    const url = await page.$eval(selector, canvas => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());
    return write(name, Buffer.from(url.split(",")[1], "base64"));
}

/**
 * @param {string} reference
 * @param {string} test
 * @returns {{flip_mean: number, flip_covered: number, flip_patch: number, psnr: number, max_error: number}}
 */
export function difference(reference, test) {
    return JSON.parse(shadelab("diff", reference, test, "--max-flip", "1", "--json").stdout);
}

/**
 * A swipe leaves the page gliding, and a touch or click that is aimed meanwhile lands somewhere else.
 * @param {Page} page
 */
function untilStill(page) {
    return page.evaluate(async () => {
        for (let stillFrames = 0; stillFrames < 12;) {
            const before = scrollY;
            await new Promise(requestAnimationFrame);
            stillFrames = scrollY === before ? stillFrames + 1 : 0;
        }
    });
}

/**
 * A finger that goes sideways over the first wipe must move its line, and one that goes up must leave it alone.
 * One that goes sideways beside the wipe must not go back to the page before.
 * @param {Page} page
 */
export async function assertFingerScrollsPastWipe(page) {
    const address = page.url();
    const swipe = async (/** @type {string} */ selector, /** @type {number} */ across, /** @type {number} */ down) => {
        await page.$eval(selector, found => found.scrollIntoView({block: "center"}));
        await untilStill(page);
        const {x, y} = await page.$eval(selector, found => {
            const {left, top, width, height} = found.getBoundingClientRect();
            return {x: left + 0.1 * width, y: top + 0.5 * height};
        });
        await page.touchscreen.touchStart(x, y);
        for (const share of [0.25, 0.5, 1]) {
            await page.touchscreen.touchMove(x + share * across, y + share * down);
        }
        await page.touchscreen.touchEnd();
        await untilStill(page);
        return page.$eval(".wipe", wipe => parseFloat(getComputedStyle(wipe).getPropertyValue("--at")));
    };
    assert.equal(await swipe("h1", 300, 2), 50);
    const moved = await swipe(".wipe", 220, 4);
    assert.ok(moved > 65);
    assert.equal(await swipe(".wipe", 6, -80), moved);
    assert.equal(page.url(), address);
}
