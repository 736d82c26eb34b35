/**
 * Lets the pointer and the keys move the line between two pictures. A finger moves it only by going sideways, so
 * that it can scroll the page from anywhere.
 * @param {HTMLElement} wipe It holds a slider.
 */
export function followWipe(wipe) {
    const leastDrag = 8;
    const slider = /** @type {HTMLInputElement} */ (wipe.querySelector("input"));
    const show = () => wipe.style.setProperty("--at", `${slider.value}%`);
    /** @type {{x: number, y: number, isDragging: boolean} | null} */
    let press = null;
    const moveTo = (/** @type {PointerEvent} */ event) => {
        const {left, width} = wipe.getBoundingClientRect();
        slider.value = String(100 * (event.clientX - left) / width);
        show();
    };
    slider.oninput = show;
    wipe.onpointerdown = event => {
        press = {x: event.clientX, y: event.clientY, isDragging: event.pointerType === "mouse"};
        wipe.setPointerCapture(event.pointerId);
        if (press.isDragging) {
            moveTo(event);
        }
    };
    wipe.onpointermove = event => {
        if (press) {
            press.isDragging ||= Math.abs(event.clientX - press.x) > Math.max(leastDrag, Math.abs(event.clientY - press.y));
        }
        if (press?.isDragging) {
            moveTo(event);
        }
    };
    wipe.onpointerup = wipe.onpointercancel = () => press = null;
    wipe.ondragstart = () => false;
}
