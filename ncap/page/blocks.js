// The section of function blocks: each one's state, parameters and commands.
import {Control, numberInput} from './control.js';
import {attempt, button, el, setText, ViewList} from './dom.js';
import {inWords} from './format.js';
import {operationPath} from './model.js';
import {Reading} from './reading.js';

/** @typedef {import('./model.js').Model} Model */

const PAINT_MS = 250;
const STATES = {
    idle: {tone: '', commands: ['Start']},
    running: {tone: 'good', commands: ['Pause', 'Stop']},
    paused: {tone: 'warn', commands: ['Resume', 'Stop']},
};

/** @param {Model} model @param {NcapObject} parameter @returns {View<NcapObject>} */
function parameterView(model, parameter) {
    const {tag} = parameter;
    const reading = new Reading(parameter);
    const control = new Control(numberInput, parameter, tag, (value) =>
        model.link.request('POST', operationPath(tag, 'Write'), {arguments: [value]}));
    /** @type {Sample | null} */
    let latest = null;
    const paint = () => reading.show(latest, !model.current);
    const timer = setInterval(paint, PAINT_MS);

    model.listeners.set(tag, {sample: (sample) => latest = sample});
    return {
        element: el('div', {class: 'parameter', role: 'group', 'aria-label': tag},
            el('div', {class: 'row'},
                el('span', {class: 'grow'}, parameter.name ?? tag),
                reading.element, control.element),
            control.problem),
        update({sample, writable, owned_by: owner}) {
            latest = model.current ? sample ?? null : latest;
            control.allow(model.link.mayWrite, model.current, owner);
            control.element.hidden = !writable || !model.link.mayWrite;
            paint();
        },
        close() {
            clearInterval(timer);
            model.listeners.delete(tag);
        },
    };
}

/** @param {Model} model @param {string} tag @param {HTMLElement} problem */
function commandsView(model, tag, problem) {
    const element = el('div', {class: 'row', role: 'group', 'aria-label': `Commands of ${tag}`});
    const buttons = ['Start', 'Pause', 'Resume', 'Stop'].map((command) => button(command, () =>
        attempt(problem, () => model.link.request('POST', operationPath(tag, command), {}))));

    element.append(...buttons);
    return {
        element,
        /** @param {string[]} offered */
        offer(offered) {
            const focused = buttons.find((each) => each === document.activeElement);
            element.hidden = !model.link.mayWrite;
            for (const each of buttons) {
                each.hidden = !offered.includes(each.textContent ?? '');
                each.disabled = !model.current;
            }
            if (focused?.hidden) {
                buttons.find((each) => !each.hidden)?.focus();
            }
        },
    };
}

/** @param {Model} model @param {NcapObject} block @returns {View<NcapObject>} */
function blockView(model, block) {
    const state = el('span', {role: 'status'});
    const trouble = el('p', {class: 'notice warn'});
    const refusal = el('p', {class: 'problem', role: 'alert'});
    const commands = commandsView(model, block.tag, refusal);
    const parameters = new ViewList(el('div', {class: 'parameters'}),
        (/** @type {NcapObject} */ {tag, display}) => JSON.stringify([tag, display]),
        (parameter) => parameterView(model, parameter));
    const title = el('div', {class: 'grow'},
        el('div', {class: 'row'}, el('h3', {}, block.tag), state),
        el('p', {class: 'muted'}, block.class));

    return {
        element: el('article', {class: 'card', 'aria-label': block.tag},
            el('header', {class: 'row'}, title, commands.element),
            trouble, refusal, parameters.element),
        update({function_state: name = 'idle', problem}) {
            setText(state, model.current ? inWords(name) : 'Unknown');
            state.className = `badge dot ${model.current ? STATES[name].tone : ''}`;
            setText(trouble, problem ?? '');
            commands.offer(STATES[name].commands);
            parameters.update([...model.objects.values()].filter(
                (object) => object.owner === block.tag && 'sample' in object));
        },
        close: () => parameters.update([]),
    };
}

/** @param {Model} model @returns {Section} */
export function blocksSection(model) {
    const list = new ViewList(el('div', {class: 'cards wide'}),
        (/** @type {NcapObject} */ block) => `${block.tag} ${block.class}`,
        (block) => blockView(model, block));
    const element = el('section',
        {class: 'group whole', 'aria-label': 'Function blocks', hidden: ''},
        el('header', {}, el('h2', {}, 'Function blocks')), list.element);

    return {
        element,
        update() {
            const blocks = [...model.objects.values()].filter((object) => object.function_state);
            element.hidden = blocks.length === 0;
            list.update(blocks);
        },
    };
}
