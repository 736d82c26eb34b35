// Makes a GPU's file from the times of kernels, as lib/estimate/calibration.cpp does.

/**
 * @typedef {object} Recipe What lib/export/web/calibration_page.cpp puts in the page.
 * @property {string} blank The text of a GPU's file with no prices.
 * @property {{name: string, prices: string | null, work: Record<string, number>}[]} kernels The first does no work.
 * @property {{trait: string, value: number, kernel: string, against: string, share: number}[]} rules
 * @property {{work: string, like: string, factor: number}[]} assumed
 *
 * @typedef {object} GpuFile
 * @property {string} name
 * @property {string} basis
 * @property {Record<string, {value: any, source: string}>} traits
 * @property {Record<string, {value: number, source: string}>} picoseconds
 */

const sweeps = 200;

/**
 * @param {Recipe} recipe
 * @param {(kernel: string) => number} timeOf
 * @param {GpuFile["traits"]} traits
 */
function applyTraitRules({rules, kernels}, timeOf, traits) {
    const workTimeOf = (/** @type {string} */ kernel) => timeOf(kernel) - timeOf(kernels[0].name);
    for (const {trait, value} of rules.filter(rule => workTimeOf(rule.kernel) < rule.share * workTimeOf(rule.against))) {
        if (trait.startsWith("wave")) {
            traits.wave.value[trait === "wave_width" ? 0 : 1] = value;
        } else {
            traits[trait].value = true;
        }
    }
    traits.packs_quads.value = traits.skips_branches.value;
}

/**
 * Gauss-Seidel: each price in turn takes up what the others leave of its kernel's time.
 * @param {Recipe} recipe
 * @param {(kernel: string) => number} timeOf
 * @param {GpuFile["picoseconds"]} prices
 */
function solvePrices({kernels, assumed}, timeOf, prices) {
    for (let sweep = 0; sweep < sweeps; ++sweep) {
        for (const {name, prices: kind, work} of kernels) {
            if (kind !== null) {
                const explained = Object.keys(work).reduce((sum, other) => sum + work[other] * prices[other].value, 0);
                prices[kind].value = Math.max(prices[kind].value + (1e9 * timeOf(name) - explained) / work[kind], 0);
            }
        }
        for (const {work, like, factor} of assumed.filter(one => prices[one.work].source === "assumed")) {
            prices[work].value = factor * prices[like].value;
        }
    }
    Object.values(prices).forEach(price => price.value = Number(price.value.toPrecision(3)));
}

/**
 * Throws an Error if a kernel has no time.
 * @param {Recipe} recipe
 * @param {{device: string, results: {technique: string, median_ms: number}[]}} result
 */
export function gpuFileOf(recipe, {device, results}) {
    const timeOf = (/** @type {string} */ kernel) => {
        const timed = results.find(({technique}) => technique === kernel);
        if (timed === undefined) {
            throw new Error(`this device cannot draw the kernel ${kernel}`);
        }
        return timed.median_ms;
    };
    /** @type {GpuFile} */
    const file = {...JSON.parse(recipe.blank), name: device, basis: `Kernels timed in a browser on ${device}.`};
    applyTraitRules(recipe, timeOf, file.traits);
    solvePrices(recipe, timeOf, file.picoseconds);
    return file;
}
