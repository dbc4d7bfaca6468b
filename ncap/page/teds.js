// Decoded TEDS as lists of fields, each fetched when it is opened.
import {attempt, el} from './dom.js';
import {durationText, inWords, joined, rounded} from './format.js';

const FLOAT32_DIGITS = 7;

/** @param {unknown} value @returns {boolean} */
function isPlain(value) {
    return value === null || typeof value !== 'object';
}

/** @param {unknown} value @param {boolean} inSeconds @returns {string} */
function plainText(value, inSeconds) {
    if (typeof value === 'boolean') {
        return value ? 'Yes' : 'No';
    }
    if (typeof value !== 'number') {
        return String(value ?? '') || '–';
    }
    if (inSeconds) {
        return durationText(value);
    }
    return String(Number.isInteger(value) ? value : rounded(value, FLOAT32_DIGITS));
}

/** @param {any} value @param {string} key @param {boolean} inSeconds @returns {Node | string} */
function fieldValue(value, key, inSeconds) {
    if (isPlain(value)) {
        return key === 'max_data_rate' ?
            `${value} bit/s` : plainText(value, inSeconds || key === 'interval');
    }
    if (!Array.isArray(value)) {
        return fieldList(value, key === 'timing');
    }
    if (value.every(isPlain)) {
        return value.map((item) => plainText(item, false)).join(', ') || 'None';
    }
    return fieldList(Object.fromEntries(value.map((item, index) => [index + 1, item])));
}

/** @param {object} fields @param {boolean} inSeconds @returns {HTMLElement} */
export function fieldList(fields, inSeconds = false) {
    return el('dl', {class: 'fields'}, ...Object.entries(fields).flatMap(([key, value]) =>
        [el('dt', {}, inWords(key)), el('dd', {}, fieldValue(value, key, inSeconds))]));
}

/** @param {import('./link.js').Link} link @param {string} path @param {TedsEntry} entry */
function sheet(link, path, {kind, size, writable, error}) {
    const problem = el('p', {class: 'problem'});
    const fields = el('div');
    const note = joined(`${size} bytes`, writable && 'writable', error && 'unreadable');
    const element = el('details', {},
        el('summary', {}, `${inWords(kind)} TEDS `, el('span', {class: 'muted'}, note)),
        problem, fields);

    element.addEventListener('toggle', () => element.open && attempt(problem, async () => {
        fields.replaceChildren(fieldList(await link.request('GET', `${path}/teds/${kind}`)));
    }));
    return element;
}

/** @param {import('./link.js').Link} link @param {string} path @param {TedsEntry[]} entries */
export function tedsView(link, path, entries) {
    return el('section', {}, el('h3', {}, 'Data sheets'),
        ...entries.map((entry) => sheet(link, path, entry)));
}
