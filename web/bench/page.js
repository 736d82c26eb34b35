// The benchmark's page. It starts at once if its address ends in #run, or in #run,mediump.
/** @import {Entry, LeftOut, Settings} from "./result.js" */
import {byId, embeddedJson, messageOf, pause} from "../dom.js";
import {Store} from "../player/format.js";
import {Device} from "./device.js";
import {flipPicture, imageError} from "./errors.js";
import {appearanceOf, flipMap} from "./flip.js";
import {timePaired} from "./paired.js";
import {showResult, showWarnings} from "./report.js";
import {resultDocument} from "./result.js";

/** @type {Settings} */
const settings = embeddedJson("settings");
const store = new Store(embeddedJson("store"));
const {scene, width, height, msaa} = settings.conditions;

/**
 * @param {string} activity
 * @param {number} share
 */
function showProgress(activity, share) {
    byId("status").textContent = activity;
    byId("progress", HTMLProgressElement).value = share;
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
        try {
            loaded.push({technique, ...await device.add(playable)});
        } catch (error) {
            leftOut.push({technique, reason: messageOf(error)});
            showWarnings(leftOut);
        }
    }
    if (loaded.length === 0) {
        throw new Error("this device can draw none of the techniques");
    }
    return loaded;
}

/** @param {{technique: string, picture: ImageData}[]} drawn */
async function compareWithFirst(drawn) {
    const reference = appearanceOf(drawn[0].picture);
    const compared = [];
    for (const [index, {technique, picture}] of drawn.entries()) {
        showProgress("Comparing the pictures…", 0.9 + 0.1 * index / drawn.length);
        await pause();
        const flip = flipMap(reference, index === 0 ? reference : appearanceOf(picture));
        const error = imageError(drawn[0].picture, picture, flip);
        compared.push({technique, picture, error, errorPicture: flipPicture(flip, width)});
    }
    return compared;
}

/** @param {LeftOut[]} leftOut */
async function measure(leftOut) {
    const device = new Device(store, msaa);
    try {
        const more = byId("mediump", HTMLInputElement).checked ? settings.mediump_entries : [];
        const loaded = await loadEntries(device, [...settings.entries, ...more], leftOut);
        const contenders = [...loaded, await device.add(settings.floor.playable)].map(one => one.contender);
        showProgress("Warming up…", 0.1);
        const run = await timePaired(device, contenders, settings,
            share => showProgress("Timing. Keep this page in view…", 0.1 + 0.8 * share));
        const compared = await compareWithFirst(loaded);
        showResult(resultDocument(settings, device, run, compared, leftOut), settings.reference, compared);
    } finally {
        device.close();
    }
}

/** @param {boolean} isRunning */
function showRunning(isRunning) {
    byId("run", HTMLButtonElement).disabled = byId("mediump", HTMLInputElement).disabled = isRunning;
    byId("progress").hidden = !isRunning;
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
        showProgress(`The benchmark failed: ${messageOf(error)}.`, 0);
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
showProgress(`It times for up to ${settings.budget_seconds} s. Let the device cool first, and turn off its battery saver.`, 0);
showWarnings(settings.left_out);
if (requests.includes("run")) {
    runBenchmark();
}
