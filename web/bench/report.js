// Shows a result: the table, what to beware of, the pictures, and the JSON to take away.
/** @import {LeftOut, Result, Settings} from "./result.js" */
import {byId, element, paint} from "../dom.js";
import {followWipe} from "../wipe.js";
import {gpuFileOf} from "./calibration.js";

/** @param {number} value */
function threeDigits(value) {
    return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/**
 * Leaves out the start that all the long names share, so that what tells them apart is seen on a narrow screen.
 * @param {string[]} names
 */
function distinctNames(names) {
    const longest = 32;
    const long = names.filter(name => name.length > longest);
    const parts = (long[0] ?? "").split(/(?<=[,/ ])/);
    let shared = "";
    while (parts.length > 1 && long.every(name => name.startsWith(shared + parts[0]))) {
        shared += parts.shift();
    }
    return names.map(name => long.includes(name) && long.length > 1 && shared ? `…${name.slice(shared.length)}` : name);
}

/**
 * @param {Result["floor"] | Result["results"][0]} result
 * @param {"" | "fastest" | "floor"} role
 */
function tableRow(result, role) {
    /** @type {(text: string, below: string, tone?: string) => HTMLElement} */
    const cell = (text, below, tone = "") => element("td", `number ${tone}`, text, element("small", "", below));
    const range = (/** @type {number[]} */ ends) => ends.map(threeDigits).join("–");
    const {median_ms: median, median_spread: spread, verdict} = result;
    const name = result.technique.split(/([,=/])/).flatMap((part, index) => index % 2 ? [part, element("wbr", "")] : part);
    return element("tr", role,
        element("td", "", ...name, ...role ? [element("small", "", role === "floor" ? "the floor" : "★ fastest")] : []),
        cell(threeDigits(median), range([median / spread, median * spread])),
        verdict === "reference" ? cell("1×", verdict)
            : cell(`${threeDigits(result.speedup)}×`, range(result.speedup_ci), role === "floor" ? "" : {faster: "good", slower: "bad"}[verdict]),
        "flip_covered" in result ? cell(result.flip_covered.toFixed(3), result.flip_patch.toFixed(3)) : cell("", ""));
}

/**
 * @param {Result} result
 * @param {string} reference The technique that was meant to be.
 */
function warningsAbout(result, reference) {
    return [
        result.results[0].technique !== reference && `The reference is ${result.results[0].technique}, since ${reference} is left out.`,
        result.slowdown && `The device became ${Math.round(100 * result.slowdown - 100)}% slower during the run, most likely from heat. ` +
            "The speed-ups are paired and still hold, but let it cool before you trust the times.",
        result.interrupted && "You stopped the run, so these are the results so far.",
        result.rounds < 8 && !result.interrupted && `Only ${result.rounds} rounds fitted, so the intervals are wide. Write the page with a larger --budget or a smaller --size.`,
        !result.half_floats && result.results.some(({technique}) => technique.includes("precision=mediump")) &&
            "This device says that it computes mediump at full precision.",
        result.results.some(({technique, verdict}) => technique.includes("share=quad") && ["same", "slower"].includes(verdict)) &&
            "share=quad gains nothing where a device has only coarse derivatives, and a page can only hint that it wants fine ones.",
        !result.repeats_scale && "The device seemed to skip repeated frames, so each frame was waited for.",
        result.dropped_rounds > 0 && `Rounds dropped because the page was hidden or the context lost: ${result.dropped_rounds}.`,
        result.lost_contexts > 0 && "The browser took the WebGL context away, and the run went on in a new one.",
        result.results[0].bound === "cpu" && "The frame is CPU-bound, so its time says little of shading." +
            (result.suggested_size ? ` Write the page with --size ${result.suggested_size}.` : ""),
    ].filter(warning => typeof warning === "string");
}

/**
 * @param {LeftOut[]} leftOut
 * @param {string[]} warnings
 */
export function showWarnings(leftOut, warnings = []) {
    const texts = [...warnings, ...leftOut.map(({technique, reason}) => `Left out ${technique}: ${reason}.`)];
    byId("warnings").replaceChildren(...texts.map(text => element("p", "note warning", text)));
}

/**
 * @param {{technique: string, picture: ImageData, errorPicture: ImageData}[]} pictures The reference's is first.
 * @param {number} first The one to set against it.
 */
function showWipe(pictures, first) {
    const choice = byId("choice", HTMLSelectElement);
    const names = distinctNames(pictures.map(({technique}) => technique));
    choice.replaceChildren(...names.map(name => new Option(name)));
    choice.selectedIndex = first;
    const showChoice = () => {
        const {picture, errorPicture} = pictures[choice.selectedIndex];
        byId("right-name").textContent = names[choice.selectedIndex];
        paint("right", picture);
        paint("error", errorPicture);
    };
    choice.onchange = showChoice;
    followWipe(byId("wipe"));
    byId("left-name").textContent = names[0];
    paint("left", pictures[0].picture);
    showChoice();
}

/**
 * @param {Result} result
 * @param {Settings["calibration"]} recipe With one, the JSON is a GPU's file.
 */
function offerJson(result, recipe) {
    const name = byId("device", HTMLInputElement);
    const text = () => {
        const named = {...result, device: name.value.trim() || result.device};
        return `${JSON.stringify(recipe ? gpuFileOf(recipe, named) : named, null, 2)}\n`;
    };
    const showText = () => byId("result").textContent = text();
    name.placeholder = result.device;
    name.oninput = showText;
    showText();
    byId("copy").textContent = "Copy JSON";
    byId("copy").onclick = async () => {
        let isCopied = true;
        try {
            await navigator.clipboard.writeText(text());
        } catch {
            // A page that came over plain HTTP has no navigator.clipboard.
            getSelection()?.selectAllChildren(byId("result"));
            isCopied = document.execCommand("copy");
        }
        byId("copy").textContent = isCopied ? "Copied" : "Copy it below";
    };
    byId("save").onclick = () => {
        const href = URL.createObjectURL(new Blob([text()], {type: "application/json"}));
        Object.assign(document.createElement("a"), {href, download: recipe ? "gpu.json" : "shadelab-bench.json"}).click();
    };
}

/**
 * @param {Result} result
 * @param {boolean} hasWinner
 */
function conclusionOf({best, results, max_flip: maxFlip}, hasWinner) {
    if (hasWinner) {
        return `The fastest on this device${maxFlip === undefined ? "" : ` within FLIP ${maxFlip}`} is ${best.technique}: ` +
            `${threeDigits(best.speedup)}× as fast, at FLIP ${best.flip_covered.toFixed(3)}.`;
    }
    return results.length === 1 ? `A frame takes ${threeDigits(best.median_ms)} ms on this device.`
        : `Nothing${maxFlip === undefined ? "" : " within the error budget"} is surely faster than ${best.technique} on this device.`;
}

/**
 * @param {Result} result
 * @param {Settings} settings
 * @param {Parameters<typeof showWipe>[0]} pictures Empty for a result that was kept from an earlier visit.
 */
export function showResult(result, settings, pictures) {
    const {results} = result;
    const winner = results.findIndex(({technique}) => technique === result.best.technique);
    const entry = [...settings.entries, ...settings.mediump_entries].find(({technique}) => technique === result.best.technique);
    byId("rows").replaceChildren(...results.map((one, index) => tableRow(one, index === winner && winner > 0 ? "fastest" : "")));
    byId("floor").replaceChildren(tableRow(result.floor, "floor"));
    byId("winner").textContent = settings.calibration ? "Save this device's file. With it, any machine can estimate for this device:"
        : conclusionOf(result, winner > 0);
    byId("next-step").textContent = settings.calibration ? "shadelab estimate SCENE --gpu gpu.json" : winner > 0 ? entry?.next_step ?? "" : "";
    byId("conditions").textContent = `${result.rounds} paired rounds on ${result.device}.`;
    byId("comparison").hidden = byId("json-heading").hidden = settings.calibration !== undefined;
    byId("pictures").hidden = pictures.length === 0;
    showWarnings(result.left_out, warningsAbout(result, settings.reference));
    if (pictures.length > 0) {
        showWipe(pictures, winner || Math.min(1, pictures.length - 1));
    }
    offerJson(result, settings.calibration);
    byId("report").hidden = false;
}
