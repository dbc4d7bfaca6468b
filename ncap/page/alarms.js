// The alarms that nobody has acknowledged: at the top of the page, and counted in the masthead.
import {attempt, button, byId, el, setText, ViewList} from './dom.js';
import {joined, timeText} from './format.js';
import {poll} from './poll.js';

/** @typedef {import('./model.js').Model} Model */

const POLL_MS = 5000;

/** @param {Alarm} alarm */
export function whenText({time, count, last_time: last}) {
    return joined(timeText(time), count > 1 && `${count} times, last at ${timeText(last)}`);
}

/** @param {Model} model @param {number} id @param {HTMLElement} problem @returns {View<Alarm>} */
function alarmView(model, id, problem) {
    const message = el('p', {class: 'message'});
    const source = el('bdi');
    const when = el('span');
    const acknowledge = button('Acknowledge', () =>
        attempt(problem, () => model.link.request('POST', `alarms/${id}/acknowledge`)));

    return {
        element: el('li', {class: 'row wrap'},
            el('div', {class: 'grow'}, message, el('p', {class: 'muted'}, source, ' · ', when)),
            acknowledge),
        update(alarm) {
            setText(message, alarm.message);
            setText(source, alarm.source);
            setText(when, joined(whenText(alarm), !alarm.stored && 'not stored'));
            acknowledge.setAttribute('aria-label', `Acknowledge: ${alarm.message}`);
            acknowledge.hidden = !model.link.mayWrite;
            acknowledge.disabled = !model.current;
        },
        close() {},
    };
}

/** @param {Model} model @returns {Section} */
export function alarmsSection(model) {
    /** @type {Alarm[]} newest first */
    let alarms = [];
    const title = el('h2', {role: 'alert'});
    const problem = el('p', {class: 'problem', role: 'alert'});
    const list = new ViewList(el('ul'), (/** @type {Alarm} */ {id}) => String(id),
        ({id}) => alarmView(model, id, problem));
    const element = el('section', {id: 'alarms', 'aria-label': 'Alarms'},
        title, list.element, problem);
    const asking = poll(model, 'alarms', POLL_MS, (answer) => {
        alarms = answer.alarms.reverse();
        paint();
    });

    function paint() {
        const noun = alarms.length === 1 ? 'alarm' : 'alarms';
        element.hidden = byId('alarm-count').hidden = alarms.length === 0;
        setText(title, `${alarms.length} unacknowledged ${noun}`);
        setText(byId('alarm-count'), `${alarms.length} ${noun}`);
        setText(problem, element.hidden ? '' : problem.textContent ?? '');
        list.update(alarms);
    }

    model.listen('ncap:log', asking.soon);
    return {
        element,
        update() {
            paint();
            asking.soon();
        },
    };
}
