// Shows a result: the table, what to beware of, the pictures, and the JSON to take away.
/** @import {LeftOut, Result} from "./result.js" */
import {byId, element, paint} from "../dom.js";

/** @param {number} value */
function threeDigits(value) {
    return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

/** @param {Result["floor"] | Result["results"][0]} result */
function tableRow(result) {
    /** @type {(text: string, below: string, tone?: string) => HTMLElement} */
    const cell = (text, below, tone = "") => element("td", `number ${tone}`, text, element("small", "", below));
    const range = (/** @type {number[]} */ ends) => ends.map(threeDigits).join("–");
    const {median_ms: median, median_spread: spread, verdict} = result;
    const name = result.technique.split(/([,=/])/).flatMap((part, index) => index % 2 ? [part, element("wbr", "")] : part);
    return element("tr", "",
        element("td", "", ...name),
        cell(threeDigits(median), range([median / spread, median * spread])),
        verdict === "reference" ? cell("1×", verdict)
            : cell(`${threeDigits(result.speedup)}×`, range(result.speedup_ci), {faster: "good", slower: "bad"}[verdict]),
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
        result.rounds < 8 && `Only ${result.rounds} rounds fitted, so the intervals are wide. Write the page with a larger --budget or a smaller --size.`,
        !result.half_floats && result.results.some(({technique}) => technique.includes("precision=mediump")) &&
            "This device says that it computes mediump at full precision.",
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
    const slider = byId("slider", HTMLInputElement);
    choice.replaceChildren(...pictures.map(({technique}) => new Option(technique)));
    choice.selectedIndex = first;
    const showChoice = () => {
        const {technique, picture, errorPicture} = pictures[choice.selectedIndex];
        byId("right-name").textContent = technique;
        paint("right", picture);
        paint("error", errorPicture);
    };
    choice.onchange = showChoice;
    slider.oninput = () => byId("wipe").style.setProperty("--at", `${slider.value}%`);
    byId("left-name").textContent = pictures[0].technique;
    paint("left", pictures[0].picture);
    showChoice();
}

/** @param {Result} result */
function offerJson(result) {
    const name = byId("device", HTMLInputElement);
    const text = () => `${JSON.stringify({...result, device: name.value.trim() || result.device}, null, 2)}\n`;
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
        Object.assign(document.createElement("a"), {href, download: "shadelab-bench.json"}).click();
    };
}

/**
 * @param {Result} result
 * @param {string} reference
 * @param {Parameters<typeof showWipe>[0]} pictures
 */
export function showResult(result, reference, pictures) {
    const {best, results} = result;
    byId("rows").replaceChildren(...results.map(tableRow));
    byId("floor").replaceChildren(tableRow(result.floor));
    byId("winner").textContent = !best ? ""
        : best === results[0] ? "Nothing within the error budget is surely faster on this device."
        : `The winner on this device is ${best.technique}: ${threeDigits(best.speedup)}× as fast, within FLIP ${result.max_flip}.`;
    byId("conditions").textContent = `${result.rounds} paired rounds on ${result.device}.`;
    showWarnings(result.left_out, warningsAbout(result, reference));
    showWipe(pictures, (best && results.indexOf(best)) || Math.min(1, pictures.length - 1));
    offerJson(result);
    byId("report").hidden = false;
}
