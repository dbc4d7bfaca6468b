// A Petri net's inputs and outputs, with their values. An input can be forced, and released.
import {Control, numberInput} from './control.js';
import {attempt, button, el, setText, ViewList} from './dom.js';
import {fromSi, quantityText} from './format.js';
import {Pager} from './pager.js';

/** @typedef {import('./model.js').Model} Model */
/** @typedef {(signal: string, value: unknown) => Promise<unknown>} Force null releases */

/** In the familiar unit where its parameter is known, else in SI.
 * @param {Model} model @param {NetSignal} signal @returns {Quantity} */
function quantityOf(model, {tag, unit}) {
    const display = model.objects.get(tag)?.display ?? {unit: unit ?? '', scale: 1, offset: 0};
    return {tag, display};
}

/**
 * @param {Model} model @param {NetSignal} first @param {Force} [force]
 * @returns {View<NetSignal>}
 */
function signalView(model, first, force) {
    const {name, tag} = first;
    const quantity = quantityOf(model, first);
    const number = el('span', {class: 'number'});
    const badge = el('span', {class: 'badge warn'});
    const control = new Control((_, label, write) => numberInput(quantity, label, write, 'Force'),
        quantity, name, async (value) => force?.(name, value));
    const release = button('Release', () =>
        attempt(control.problem, async () => force?.(name, null)));

    return {
        element: el('div', {class: 'parameter', role: 'group', 'aria-label': `Signal ${name}`},
            el('div', {class: 'row wrap'},
                el('div', {class: 'grow'}, name, el('p', {class: 'muted'}, tag)),
                badge, number, release, control.element),
            control.problem),
        update({value, forced}) {
            const mayForce = Boolean(force) && model.link.mayWrite;
            setText(number, value === null ? '–' : quantityText(quantity, fromSi(quantity, value)));
            setText(badge, forced ? 'Forced' : '');
            control.allow(mayForce, model.current);
            control.element.hidden = !mayForce;
            release.hidden = !mayForce || !forced;
            release.disabled = !model.current;
        },
        close() {},
    };
}

/** @param {Model} model @param {string} title @param {Force} [force] */
export function signalsView(model, title, force) {
    /** @type {NetSignal[]} */
    let signals = [];
    const list = new ViewList(el('div'),
        (/** @type {NetSignal} */ signal) =>
            JSON.stringify([signal.name, quantityOf(model, signal)]),
        (signal) => signalView(model, signal, force));
    const pager = new Pager('signal', paint);
    const element = el('div', {class: 'signals'}, el('h4', {}, title), pager.element, list.element);

    function paint() {
        list.update(pager.choose(signals, ({name}) => name));
    }

    return {
        element,
        /** @param {NetSignal[]} now */
        update(now) {
            signals = now;
            element.hidden = signals.length === 0;
            paint();
        },
    };
}
