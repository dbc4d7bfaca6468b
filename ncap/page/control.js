// What sets a value: a switch, a slider with a number, or a list of numbers for a series.
import {attempt, button, el, setText} from './dom.js';
import {fromSi, limitOf, numberText, quantityText, toSi, unitOf} from './format.js';

const SLIDER_STEPS = 200;

/** @typedef {(value: number | number[]) => Promise<void>} Write in SI; shows its own failure */
/** @typedef {{parts: HTMLElement[], show(value: number | null): void}} Input */

/** @param {Quantity} quantity @param {string} name @param {Write} write @returns {Input} */
export function switchInput(quantity, name, write) {
    const [off, on] = [quantity.min ?? 0, quantity.max ?? 1];
    const word = el('span', {class: 'muted'});
    let isOn = false;
    // It moves when the STIM has applied the value, not when it is pressed.
    const toggle = button('', () => write(isOn ? off : on), {role: 'switch', 'aria-label': name});

    return {
        parts: [el('div', {class: 'row'}, toggle, word)],
        show(value) {
            isOn = value !== null && value > (off + on) / 2;
            toggle.setAttribute('aria-checked', String(isOn));
            setText(word, value === null ? 'Not set' : isOn ? 'On' : 'Off');
        },
    };
}

/** @param {HTMLInputElement} input @param {string} name @param {() => void} submit */
function entryForm(input, name, submit, verb = 'Set') {
    const form = el('form', {class: 'row'}, input,
        el('button', {'aria-label': `${verb} ${name}`}, verb));
    form.addEventListener('submit', (event) => {
        event.preventDefault();
        submit();
    });
    return form;
}

/** @param {Quantity} quantity @param {string} name */
function labelOf(quantity, name) {
    return unitOf(quantity) ? `${name}, in ${unitOf(quantity)}` : name;
}

/** @param {Quantity} quantity @param {string} name @param {Write} write @returns {Input} */
export function numberInput(quantity, name, write, verb = 'Set') {
    const input = el('input', {type: 'number', step: 'any', required: '',
        placeholder: unitOf(quantity), 'aria-label': labelOf(quantity, name)});
    const form = entryForm(input, name, () => write(toSi(quantity, input.valueAsNumber)), verb);
    return {parts: [form], show() {}};
}

/** @param {Quantity} quantity @param {string} name @param {Write} write @returns {Input} */
export function sliderInput(quantity, name, write) {
    const entry = numberInput(quantity, name, write);
    const min = limitOf(quantity, quantity.min ?? NaN);
    const max = limitOf(quantity, quantity.max ?? NaN);
    if (!(min < max)) {
        return entry;
    }
    const resolution = fromSi(quantity, quantity.resolution ?? 0) - fromSi(quantity, 0);
    const steps = Math.max(1, Math.min(SLIDER_STEPS, Math.round((max - min) / resolution)));
    const slider = el('input', {type: 'range', max: String(steps), 'aria-label': `${name} slider`});
    const number = /** @type {HTMLInputElement} */ (entry.parts[0].firstChild);
    const position = () => min + (max - min) * slider.valueAsNumber / steps;
    let dragging = false;

    slider.addEventListener('input', () => {
        dragging = true;
        number.value = numberText(quantity, position());
    });
    slider.addEventListener('change', () => {
        dragging = false;
        write(toSi(quantity, position()));
    });
    slider.addEventListener('blur', () => dragging = false);
    return {
        parts: [slider, ...entry.parts],
        show(value) {
            if (!dragging) {
                const shown = value === null ? min : fromSi(quantity, value);
                slider.valueAsNumber = steps * (shown - min) / (max - min);
                slider.setAttribute('aria-valuetext',
                    value === null ? 'not set' : quantityText(quantity, shown));
            }
        },
    };
}

/** @param {Quantity} quantity @param {string} name @param {Write} write @returns {Input} */
function listInput(quantity, name, write) {
    const number = String.raw`[+\-]?\d+(\.\d+)?([eE][+\-]?\d+)?`;
    const hint = 'Numbers, with spaces between';
    const input = el('input', {required: '', pattern: ` *${number}( +${number})* *`, title: hint,
        placeholder: hint, 'aria-label': labelOf(quantity, name)});
    const values = () => input.value.trim().split(/ +/).map((word) => toSi(quantity, Number(word)));
    return {parts: [entryForm(input, name, () => write(values()))], show() {}};
}

/** @param {Channel} channel */
export function inputFor({data}) {
    if (data.count > 1) {
        return listInput;
    }
    return data.bits === 1 ? switchInput : sliderInput;
}

/**
 * A slider spans what the site allows. A switch has its two values whatever that is.
 * @param {Channel} channel
 * @returns {Quantity}
 */
export function withinLimits(channel) {
    return inputFor(channel) !== sliderInput ? channel : {
        ...channel,
        min: Math.max(channel.min ?? NaN, channel.write_min ?? -Infinity),
        max: Math.min(channel.max ?? NaN, channel.write_max ?? Infinity),
    };
}

export class Control {
    fields = el('fieldset');
    owner = el('p', {class: 'muted'});
    problem = el('p', {class: 'problem', role: 'alert'});
    element = el('div', {class: 'control'}, this.fields, this.owner, this.problem);
    writes = 0;
    /** @type {number | null} */
    value = null;

    /**
     * @param {typeof sliderInput} makeInput
     * @param {Quantity} quantity
     * @param {string} name
     * @param {(value: number | number[]) => Promise<unknown>} write
     */
    constructor(makeInput, quantity, name, write) {
        this.input = makeInput(quantity, name, async (value) => {
            this.writes++;
            await attempt(this.problem, () => write(value));
            if (--this.writes === 0) {
                this.input.show(this.value);
            }
        });
        this.fields.append(...this.input.parts);
    }

    /** @param {Sample | null} sample the value applied */
    show(sample) {
        this.value = typeof sample?.value === 'number' ? sample.value : null;
        if (this.writes === 0) {
            this.input.show(this.value);
        }
    }

    /** @param {boolean} mayWrite @param {boolean} reachable @param {string | null} [owner] */
    allow(mayWrite, reachable, owner) {
        const advice = mayWrite ? ' Stop that block to take over.' : '';
        this.fields.hidden = !mayWrite;
        this.fields.disabled = !reachable || Boolean(owner);
        setText(this.owner, owner ? `Owned by ${owner}.${advice}` : '');
    }
}
