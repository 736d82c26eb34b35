// The benchmark's page. It starts at once if its address ends in #run, or in #run,mediump.
/** @import {Entry, LeftOut, Settings} from "./result.js" */
import {byId, embeddedJson, messageOf} from "../dom.js";
import {Store} from "../player/format.js";
import {Device, Halt} from "./device.js";
import {flipPicture, imageError, noError} from "./errors.js";
import {appearanceOf, flipMap} from "./flip.js";
import {rememberResult, rememberedResult} from "./memory.js";
import {timePaired} from "./paired.js";
import {showResult, showWarnings} from "./report.js";
import {resultDocument} from "./result.js";

/** @type {Settings} */
const settings = embeddedJson("settings");
const store = new Store(embeddedJson("store"));
const {scene, width, height} = settings.conditions;

/**
 * @param {string} activity
 * @param {number} share
 */
function showProgress(activity, share) {
    byId("status").textContent = activity;
    const bar = byId("progress", HTMLProgressElement);
    bar.value = Math.max(bar.value, share);
}

/**
 * @param {Device} device
 * @param {Entry[]} entries
 * @param {LeftOut[]} leftOut Gains those that the device cannot draw.
 */
async function loadEntries(device, entries, leftOut) {
    const loaded = [];
    for (const [index, {technique, playable}] of entries.entries()) {
        showProgress(`Drawing ${technique}…`, 0.1 * index / entries.length);
        await device.pauseOrStop();
        try {
            loaded.push({technique, ...await device.add(playable)});
        } catch (error) {
            if (error instanceof Halt) {
                throw error;
            }
            leftOut.push({technique, reason: messageOf(error)});
            showWarnings(leftOut);
        }
    }
    if (loaded.length === 0) {
        throw new Error("this device can draw none of the techniques");
    }
    return loaded;
}

/**
 * @param {Device} device
 * @param {{technique: string, picture: ImageData}[]} drawn
 */
async function compareWithFirst(device, drawn) {
    const reference = appearanceOf(drawn[0].picture);
    const compared = [];
    for (const [index, {technique, picture}] of drawn.entries()) {
        showProgress("Comparing the pictures…", 0.1 + 0.1 * index / drawn.length);
        await device.pauseOrStop();
        const flip = flipMap(reference, index === 0 ? reference : appearanceOf(picture));
        const error = imageError(drawn[0].picture, picture, flip);
        compared.push({technique, picture, error, errorPicture: flipPicture(flip, width)});
    }
    return compared;
}

/**
 * The pictures are compared before the timing, so that the budget can allow for that.
 * @param {LeftOut[]} leftOut
 */
async function measure(leftOut) {
    const device = new Device(store, settings.conditions);
    byId("stop").onclick = () => device.isStopped = true;
    try {
        const more = byId("mediump", HTMLInputElement).checked ? settings.mediump_entries : [];
        const loaded = await loadEntries(device, [...settings.entries, ...more], leftOut);
        const contenders = [...loaded, await device.add(settings.floor.playable)].map(one => one.contender);
        const compared = settings.calibration ? [] : await device.undisturbed(() => compareWithFirst(device, loaded));
        showProgress("Warming up…", 0.2);
        const run = await timePaired(device, contenders, settings, (share, secondsLeft) =>
            showProgress(`Timing, for up to ${Math.ceil(secondsLeft)} s more. Keep this page in view…`, 0.25 + 0.75 * share));
        const timed = loaded.map(({technique}, index) => ({technique, error: compared[index]?.error ?? noError}));
        const result = resultDocument(settings, device, run, timed, leftOut);
        showResult(result, settings, compared);
        rememberResult(result);
    } finally {
        device.close();
    }
}

/** @param {boolean} isRunning */
function showRunning(isRunning) {
    byId("run", HTMLButtonElement).disabled = byId("mediump", HTMLInputElement).disabled = isRunning;
    byId("progress").hidden = byId("stop").hidden = !isRunning;
    byId("progress", HTMLProgressElement).value = 0;
}

async function runBenchmark() {
    document.title = `Running: ${scene}`;
    showRunning(true);
    byId("report").hidden = true;
    showWarnings(settings.left_out);
    // A phone that dims its screen would hide the page. Without the lock the run only takes longer.
    const wakeLock = navigator.wakeLock?.request("screen").catch(() => null);
    const leftOut = [...settings.left_out];
    try {
        await measure(leftOut);
        showProgress("", 1);
        document.title = `Done: ${scene}`;
    } catch (error) {
        showProgress(`The benchmark ${error instanceof Halt ? "has ended" : "failed"}: ${messageOf(error)}.`, 0);
        byId("result").textContent = JSON.stringify({version: 1, error: messageOf(error), left_out: leftOut});
        document.title = `Failed: ${scene}`;
    }
    showRunning(false);
    byId("run").textContent = "Run again";
    (await wakeLock)?.release();
}

const requests = location.hash.slice(1).split(",");
document.title = `Benchmark: ${scene}`;
byId("heading").textContent = `${scene}, ${width}×${height}`;
byId("mediump", HTMLInputElement).checked = requests.includes("mediump") || settings.error_budget !== undefined;
byId("run").onclick = runBenchmark;
byId("offer").hidden = settings.mediump_entries.length === 0;
showProgress(`Loading, warming up and timing take up to ${settings.budget_seconds} s in all. If three rounds need longer, it says how long, and you can stop it. ` +
    "Let the device cool first, and turn off its battery saver.", 0);
showWarnings(settings.left_out);
const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
const earlier = requests.includes("run") && visit?.type === "navigate" ? null : rememberedResult();
if (earlier) {
    showResult(earlier, settings, []);
    showProgress("This is the result of the last run. Run it again for its pictures.", 0);
    byId("run").textContent = "Run again";
    document.title = `Done: ${scene}`;
} else if (requests.includes("run")) {
    runBenchmark();
}
