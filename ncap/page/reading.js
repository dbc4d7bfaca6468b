// One value in large type. It is struck through and dated as soon as it may be out of date.
import {el, setText} from './dom.js';
import {fromSi, inWords, numberText, timeText, unitOf} from './format.js';

/** @param {Quantity} quantity @param {Sample['value']} value @returns {string[]} number and unit */
function valueText(quantity, value) {
    if (typeof value === 'number') {
        return [numberText(quantity, fromSi(quantity, value)), unitOf(quantity)];
    }
    if (!Array.isArray(value)) {
        return [String(value ?? '–'), ''];
    }
    const shown = value.map((si) => fromSi(quantity, si ?? NaN));
    const rms = Math.sqrt(shown.reduce((sum, each) => sum + each * each, 0) / shown.length);
    return Number.isFinite(rms) ?
        [numberText(quantity, rms), `${unitOf(quantity)} rms`] : ['–', ''];
}

export class Reading {
    number = el('span', {class: 'number'});
    unit = el('span', {class: 'unit'});
    badge = el('span', {class: 'badge warn'});
    element = el('p', {class: 'reading'}, this.number, ' ', this.unit, ' ', this.badge);

    /** @param {Quantity} quantity @param {boolean} isEvent whose value is its time */
    constructor(quantity, isEvent = false) {
        this.quantity = quantity;
        this.isEvent = isEvent;
    }

    /** @param {Sample | null} sample @param {boolean} stale */
    show(sample, stale) {
        let [number, unit] = ['–', this.isEvent ? 'no event yet' : 'no value yet'];
        let badge = '';
        if (sample) {
            [number, unit] = this.isEvent ?
                [timeText(sample.time), 'last event'] : valueText(this.quantity, sample.value);
            badge = sample.quality === 'good' ? '' : inWords(sample.quality);
        }
        setText(this.number, number);
        setText(this.unit, unit);
        setText(this.badge, sample && stale ? `Stale, from ${timeText(sample.time)}` : badge);
        this.element.classList.toggle('stale', stale);
        this.element.classList.toggle('empty', !sample);
    }
}
